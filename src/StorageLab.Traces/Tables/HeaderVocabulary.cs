using StorageLab.Core.Text;

namespace StorageLab.Traces.Tables;

internal enum Role
{
    Time,
    Date,
    Operation,
    Offset,
    Size,
    Response,
    Host,
    Device,
    File,
    Target,
}

/// <summary>What a column's name says. A lower rank is a surer name, and wins where two columns claim one role.</summary>
internal sealed record NamedColumn(Role Role, int Rank)
{
    public TimeUnit? TimeUnit { get; init; }

    public SizeUnit? SizeUnit { get; init; }

    public Operation? OneMeans { get; init; }
}

/// <summary>The column names that a table may use, each with an optional unit after it.</summary>
internal static class HeaderVocabulary
{
    private static readonly (string Names, TimeUnit Unit)[] TimeUnits =
    [
        ("s sec secs second seconds", TimeUnit.Second),
        ("ms msec millis milliseconds", TimeUnit.Millisecond),
        ("us usec micros microseconds", TimeUnit.Microsecond),
        ("ns nsec nanos nanoseconds", TimeUnit.Nanosecond),
        ("100ns filetime", TimeUnit.Tick),
        ("min minutes", TimeUnit.Minute),
        ("h hours", TimeUnit.Hour),
        ("days", TimeUnit.Day),
    ];

    // A kB is 1,000 bytes here as everywhere in StorageLab; the note on the columns says which was taken.
    private static readonly (string Names, SizeUnit Unit)[] SizeUnits =
    [
        ("b byte bytes", SizeUnit.Bytes),
        ("sector sectors block blocks lba", SizeUnit.Sectors),
        ("kib", new("KiB", 1 << 10)),
        ("mib", new("MiB", 1 << 20)),
        ("gib", new("GiB", 1 << 30)),
        ("kb", new("kB (1,000 bytes)", 1000)),
        ("mb", new("MB (10⁶ bytes)", 1_000_000)),
    ];

    private static readonly Dictionary<string, NamedColumn> Known = Build();

    public static NamedColumn? Find(string name) => Known.GetValueOrDefault(ColumnName.Key(name));

    private static Dictionary<string, NamedColumn> Build()
    {
        var known = new Dictionary<string, NamedColumn>();
        void Add(string names, NamedColumn column)
        {
            foreach (var name in names.Split(' '))
            {
                known.TryAdd(name, column);
            }
        }

        void AddTimes(string names, Role role, int rank)
        {
            Add(names, new(role, rank));
            foreach (var (units, unit) in TimeUnits)
            {
                Add(Joined(names, units), new(role, rank) { TimeUnit = unit });
            }
        }

        void AddSizes(string names, Role role, int rank, SizeUnit? implied = null)
        {
            Add(names, new(role, rank) { SizeUnit = implied });
            foreach (var (units, unit) in SizeUnits)
            {
                Add(Joined(names, units), new(role, rank) { SizeUnit = unit });
            }
        }

        AddTimes("time timestamp arrival arrivaltime issuetime datetime", Role.Time, 0);
        AddTimes(
            "ts t starttime eventtime requesttime submittime unixtime epoch timeutc timestamputc timeofday",
            Role.Time,
            1
        );
        AddTimes("start", Role.Time, 2);
        Add("seconds", new(Role.Time, 2) { TimeUnit = TimeUnit.Second });
        Add("date", new(Role.Date, 0));
        Add("op operation iotype rw rwbs opcode optype readwrite", new(Role.Operation, 0));
        Add("iswrite", new(Role.Operation, 0) { OneMeans = Operation.Write });
        Add("isread", new(Role.Operation, 0) { OneMeans = Operation.Read });
        Add("type direction requesttype", new(Role.Operation, 1));
        Add("action command cmd event syscall", new(Role.Operation, 2));
        AddSizes("offset iooffset", Role.Offset, 0);
        AddSizes("byteoffset", Role.Offset, 0, SizeUnit.Bytes);
        Add(
            "sector lba lbn startsector sectornumber block blockno blkno blocknumber startblock",
            new(Role.Offset, 1) { SizeUnit = SizeUnit.Sectors }
        );
        AddSizes("address addr position pos", Role.Offset, 2);
        AddSizes("size length len iosize requestsize", Role.Size, 0);
        Add("bytes nbytes bytecount", new(Role.Size, 1) { SizeUnit = SizeUnit.Bytes });
        Add(
            "sectors nsectors numsectors nrsectors sectorcount blocks nblocks blockcount",
            new(Role.Size, 1) { SizeUnit = SizeUnit.Sectors }
        );
        AddTimes("response responsetime latency", Role.Response, 0);
        AddTimes("service servicetime duration lat", Role.Response, 1);
        Add("host hostname", new(Role.Host, 0));
        Add("device dev disk deviceid diskid disknumber lun volume volumeid asu", new(Role.Device, 0));
        Add("file filename path filepath fileid", new(Role.File, 0));
        Add("object objectid key inode stream", new(Role.File, 1));
        Add("target newname newpath destination", new(Role.Target, 0));
        return known;
    }

    // "time" and "ms" give "timems" and "timeinms".
    private static string Joined(string names, string units) =>
        string.Join(
            ' ',
            names
                .Split(' ')
                .SelectMany(name => units.Split(' ').SelectMany(unit => new[] { name + unit, $"{name}in{unit}" }))
        );
}
