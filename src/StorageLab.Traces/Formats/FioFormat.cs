using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// The I/O log of fio. The columns are file, action, offset and length. Version 3 puts microseconds first. Version 2
/// has no times, but may have waits.
/// </summary>
internal sealed class FioFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("fio", "fio iolog");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        if (context.Head.Lines.FirstOrDefault(IsHeader) is not { } header)
        {
            return null;
        }

        var hasTimes = header.Text.Contains('3', StringComparison.Ordinal);
        var hasWaits = !hasTimes && context.Head.Lines.Any(line => line.Split(' ') is [_, "wait", ..]);
        if (hasWaits)
        {
            context.Log.Warn(
                "This log has no times. They were made from its waits, and leave out the time that its requests took."
            );
        }

        context.Log.Note("Each file of the log is taken as a device.");
        return new Source(context, header.Number + 1, hasTimes, hasWaits);
    }

    private static bool IsHeader(HeadLine line) =>
        ColumnName.Key(line.Text) is "fioversion2iolog" or "fioversion3iolog";

    private sealed class Source(ReadContext context, long firstLine, bool hasTimes, bool hasWaits)
        : LineSource(context, ' ', firstLine)
    {
        private const TraceFields RequestFields =
            TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Device;

        private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Microsecond);

        // The waits so far are summed in the log's own unit of time.
        private long totalWait;

        public override TraceFields Fields =>
            hasTimes || hasWaits ? RequestFields : RequestFields | TraceFields.Untimed;

        private int FileColumn => hasTimes ? 1 : 0;

        private int ActionColumn => FileColumn + 1;

        private int OffsetColumn => FileColumn + 2;

        private int LengthColumn => FileColumn + 3;

        protected override Outcome Parse(Row row, out TraceRecord record)
        {
            record = default;
            if (IsFileAction(row))
            {
                return Outcome.NoRecord;
            }

            if (row.Count != LengthColumn + 1 || !TryParseRange(row, out var offset, out var size))
            {
                return Unreadable($"it is not {(hasTimes ? "a time, " : "")}a file, an action, an offset and a length");
            }

            var action = row[ActionColumn];
            if (action.SequenceEqual("wait"u8))
            {
                // A wait has its time in the column of the offset.
                totalWait += hasWaits ? offset : 0;
                return Outcome.NoRecord;
            }

            if (!TryGetTime(row, out var timeNs))
            {
                return Unreadable("time", row[0], TraceClock.Expected);
            }

            record = new TraceRecord
            {
                TimeNs = timeNs,
                OffsetBytes = offset,
                SizeBytes = size,
                Device = Context.Devices.IndexOf(row[FileColumn]),
                Operation = Context.Operations.CountAndClassify(action),
            };
            return Outcome.Record;
        }

        private bool IsFileAction(Row row) =>
            row.Count == ActionColumn + 1
            && row.Text(ActionColumn).ToLowerInvariant() is "add" or "open" or "close" or "unlink";

        private bool TryParseRange(Row row, out long offset, out long size)
        {
            size = 0;
            return TryParseWhole(row[OffsetColumn], out offset) && TryParseWhole(row[LengthColumn], out size);
        }

        private bool TryGetTime(Row row, out long timeNs) =>
            hasTimes ? clock.TryConvert(row[0], out timeNs) : clock.TryConvert(new ExactNumber(totalWait), out timeNs);
    }
}
