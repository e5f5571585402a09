using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>Florida International University's traces: nanoseconds, pid, process, sector, sectors, R or W, major, minor, MD5.</summary>
internal sealed class FiuFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("fiu", "FIU");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context) =>
        Shapes.Mostly(context, IsRecord) is var (line, delimiter)
            ? new Source(context, delimiter, Shapes.FirstLine(context, line))
            : null;

    private static bool IsRecord(string[] fields) =>
        fields
            is [
                var time,
                var pid,
                _,
                ..,
                var sector,
                var sectors,
                "r"
                or "R"
                or "w"
                or "W",
                var major,
                var minor,
                { Length: >= 32 } hash,
            ]
        && Shapes.AreWhole(time, pid, sector, sectors, major, minor)
        && hash.All(char.IsAsciiHexDigit);

    private sealed class Source : LineSource
    {
        private readonly TraceClock clock;

        public Source(ReadContext context, char delimiter, long firstLine)
            : base(context, delimiter, firstLine)
        {
            var unit = context.Options.TimeUnit ?? TimeUnit.Nanosecond;
            clock = new TraceClock(unit);
            context.Log.Note($"Times are in {unit.Name}, and sectors have {context.SectorBytes} bytes.");
        }

        public override TraceFields Fields =>
            TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Device;

        // A process's name may have spaces, so the fields after it are counted from the end.
        protected override Outcome Parse(Row row, out TraceRecord record)
        {
            record = default;
            var end = row.Count;
            if (end < 9 || !TryBytes(row[end - 3], 1, out var major) || !TryBytes(row[end - 2], 1, out var minor))
            {
                return Unreadable("it does not end in an operation, a device's two numbers and a hash");
            }

            if (
                !TryBytes(row[end - 6], Context.SectorBytes, out var offset)
                || !TryBytes(row[end - 5], Context.SectorBytes, out var size)
            )
            {
                return Unreadable("its sector and its count of sectors are not both whole numbers");
            }

            if (!clock.TryConvert(row[0], out var timeNs))
            {
                return Unreadable("time", row[0], TraceClock.Expected);
            }

            record = new TraceRecord
            {
                TimeNs = timeNs,
                OffsetBytes = offset,
                SizeBytes = size,
                Device = Context.Devices.IndexOf(major, minor),
                Operation = Context.Operations.Count(row[end - 4]),
            };
            return Outcome.Record;
        }
    }
}
