using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// DiskSim's validation traces, measured one request at a time: R or W, what the cache did, sector, sectors, service µs, think µs.
/// The think time runs from a request's completion to the next one's issue.
/// </summary>
internal sealed class MeasuredDriveFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("measured", "DiskSim validation");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context) =>
        Shapes.Mostly(context, IsRecord) is var (line, delimiter) && !Shapes.HasHeaderAbove(context, line, delimiter)
            ? new Source(context, delimiter, Shapes.FirstLine(context, line))
            : null;

    private static bool IsRecord(string[] fields) =>
        fields is ["R" or "W" or "r" or "w", var action, var sector, var sectors, var service, var think]
        && action.Length > 0
        && Shapes.Number(action) is null
        && Shapes.AreWhole(sector, sectors)
        && Shapes.AreNumbers(service, think);

    private sealed class Source(ReadContext context, char delimiter, long firstLine)
        : LineSource(context, delimiter, firstLine)
    {
        private readonly long unitNs = (context.Options.TimeUnit ?? TimeUnit.Microsecond).Nanoseconds;
        private long nowNs;

        public override TraceFields Fields =>
            TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Response;

        protected override Outcome Parse(Row row, out TraceRecord record)
        {
            record = default;
            if (
                row.Count != 6
                || !TryBytes(row[2], Context.SectorBytes, out var offset)
                || !TryBytes(row[3], Context.SectorBytes, out var size)
                || !TryDuration(row[4], out var serviceNs)
                || !TryDuration(row[5], out var thinkNs)
                || nowNs + serviceNs + thinkNs > 1L << 61
            )
            {
                return Unreadable("it is not an operation, a word, a sector, a count and two times");
            }

            record = new TraceRecord
            {
                TimeNs = nowNs,
                OffsetBytes = offset,
                SizeBytes = size,
                ResponseNs = serviceNs,
                Operation = Context.Operations.Count(row[0]),
            };
            nowNs += serviceNs + thinkNs;
            return Outcome.Record;
        }

        private bool TryDuration(ReadOnlySpan<byte> text, out long nanoseconds)
        {
            nanoseconds = 0;
            return (ExactNumber.TryParse(text, '.', out var time) || ExactNumber.TryParse(text, ',', out time))
                && !time.IsNegative
                && time.TryScale(unitNs, 0, out nanoseconds);
        }
    }
}
