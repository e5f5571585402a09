using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;

namespace StorageLab.FileSystems.Journaling;

public enum LogKind
{
    Traditional,
    Bark,
    RangeWrites,
    Null,
}

/// <param name="Seconds">Of all transactions, with their checkpoints.</param>
/// <param name="WriteMs">The times of the journal's writes, as the host sees them.</param>
/// <param name="ReadShare">Of the requests to the file system proper.</param>
/// <param name="InLog">The transactions that were committed and not yet checkpointed at the end.</param>
/// <param name="Recovered">Those that came back after a crash at the end.</param>
/// <param name="RecoverySeconds">To find and read them, without writing them home.</param>
public sealed record JournalOutcome(
    double Seconds,
    StreamingDistribution WriteMs,
    double ReadShare,
    int InLog,
    int Recovered,
    double RecoverySeconds
);

/// <summary>TPC-B on ext3, over one kind of log. The journal's region starts the drive, and the file system follows it.</summary>
public sealed record JournalRun(Drive Drive, TpcB Database, int JournalBlocks, long Transactions, long Seed)
{
    private const int QueueDepth = 16;

    public double ThinkMs { get; init; }

    public double TurnaroundMs { get; init; }

    /// <summary>Whether the journal has a second drive of the same kind to itself.</summary>
    public bool HasOwnDrive { get; init; }

    /// <summary>With room for inodes, indirect blocks and the history.</summary>
    public GroupLayout Layout =>
        new(
            RegionSectors,
            (long)(1.1 * Database.Bytes) + (100 * Transactions) + (16 << 20),
            Journal.BlockBytes,
            32_768
        );

    private int BlockSectors => Journal.BlockBytes / Drive.Geometry.SectorBytes;

    private int RegionSectors => JournalBlocks * BlockSectors * WriteAheadRegion.SpaceFactor;

    // A commit that sat in the drive's cache would not be safe.
    private Drive WritingThrough => Drive with { Cache = Drive.Cache with { WriteBack = Disks.WriteBack.Off } };

    public SkipTable Probe(int mostSkipBytes, int repeats, Action<double>? progress = null)
    {
        var disk = new Disk(WritingThrough);
        var nowMs = 0.0;
        double Write(int sector, int sectors, double thinkMs)
        {
            var service = disk.Serve(sector, sectors, isWrite: true, nowMs + thinkMs);
            nowMs = service.EndMs;
            return service.EndMs - service.StartMs;
        }

        return new SkipTable(
            Write,
            RegionSectors,
            BlockSectors,
            mostSkipBytes / Drive.Geometry.SectorBytes,
            repeats,
            new RandomSource(Seed, "probes"),
            progress
        );
    }

    /// <summary>A cached run starts with the whole database in memory. An uncached one starts cold, with room for little more than the blocks that await a checkpoint.</summary>
    public JournalOutcome Run(LogKind kind, bool isCached, SkipTable table, Action<double>? progress = null)
    {
        var queue = HostDisk.Tagged(WritingThrough, QueueDepth);
        var options = new MountOptions(
            ((long)JournalBlocks * Journal.BlockBytes) + (isCached ? Layout.Bytes : 0),
            ClusterBytes: 128 << 10
        )
        {
            DirtyShare = 1,
            WriteBackEveryMs = double.PositiveInfinity,
        };
        var files = new GroupFileSystem(queue, Layout, new Ext2Policy(), options);
        files.SetUp(Database.SetUp);
        files.Time(isCached ? Database.WarmUp : []);

        var region = new JournalRegion(
            HasOwnDrive ? HostDisk.Tagged(WritingThrough, QueueDepth, queue.Clock) : queue,
            0,
            RegionSectors
        );
        var secret = new RandomSource(Seed, "secret").NextLong(long.MaxValue);
        IJournalDevice Open(Func<SkipTable?, WriteAheadRegion> skipping) =>
            kind switch
            {
                LogKind.Traditional => new FixedLog(region),
                LogKind.Null => new NullLog(),
                _ => skipping(kind == LogKind.Bark ? table : null),
            };
        var timed = new TimedLog(Open(skips => new WriteAheadRegion(region, secret, skips)), queue.Clock);
        var ext3 = new Ext3(
            files,
            new Journal(timed, JournalBlocks)
            {
                Turnaround = () => queue.Clock.NowMs += kind == LogKind.Null ? 0 : TurnaroundMs,
            }
        );
        var reads = 0L;
        var requests = 0L;
        queue.Served += (in request, in _) =>
            (reads, requests) =
                request.Block < RegionSectors ? (reads, requests) : (reads + (request.IsWrite ? 0 : 1), requests + 1);
        var seconds = ext3.Time(Database.Transactions(Transactions, ThinkMs, Seed), () =>
            progress?.Invoke(timed.WriteMs.Count / (2.0 * Transactions))
        );

        var crashMs = queue.Clock.NowMs;
        var recovered = Journal.Recover(Open(skips => WriteAheadRegion.Recover(region, secret, skips)), JournalBlocks);
        return new JournalOutcome(
            seconds,
            timed.WriteMs,
            (double)reads / requests,
            ext3.TransactionsInLog,
            recovered.Count,
            (queue.Clock.NowMs - crashMs) / 1e3
        );
    }

    private sealed class TimedLog(IJournalDevice device, HostClock clock) : IJournalDevice
    {
        public StreamingDistribution WriteMs { get; } = new();

        public void Write(int block, ReadOnlySpan<byte> data)
        {
            var startMs = clock.NowMs;
            device.Write(block, data);
            WriteMs.Add(clock.NowMs - startMs);
        }

        public ReadOnlySpan<byte> Read(int block) => device.Read(block);
    }
}
