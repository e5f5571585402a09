using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>fio's I/O log: file, action, offset, length. Version 3 puts microseconds first; version 2 has no times, but may have waits.</summary>
internal sealed class FioFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("fio", "fio iolog");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        if (
            context.Head.Lines.FirstOrDefault(line =>
                ColumnName.Key(line.Text) is "fioversion2iolog" or "fioversion3iolog"
            )
            is not { } header
        )
        {
            return null;
        }

        var hasTimes = header.Text.Contains('3', StringComparison.Ordinal);
        var hasWaits = !hasTimes && context.Head.Lines.Any(line => line.Split(' ') is [_, "wait", ..]);
        context.Log.Warn(
            hasWaits
                ?
                [
                    "This log has no times. They were made from its waits, and leave out the time that its requests took.",
                ]
                : []
        );
        context.Log.Note("Each file of the log is taken as a device.");
        return new Source(context, header.Number + 1, hasTimes, hasWaits);
    }

    private sealed class Source(ReadContext context, long firstLine, bool hasTimes, bool hasWaits)
        : LineSource(context, ' ', firstLine)
    {
        private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Microsecond);
        private long waited;

        public override TraceFields Fields =>
            TraceFields.Operation
            | TraceFields.Offset
            | TraceFields.Size
            | TraceFields.Device
            | (hasTimes || hasWaits ? TraceFields.None : TraceFields.Untimed);

        protected override Outcome Parse(Row row, out TraceRecord record)
        {
            record = default;
            var file = hasTimes ? 1 : 0;
            var action = row[file + 1];
            if (
                row.Count == file + 2
                && row.Text(file + 1).ToLowerInvariant() is "add" or "open" or "close" or "unlink"
            )
            {
                return Outcome.Nothing;
            }

            if (
                row.Count != file + 4
                || !TryBytes(row[file + 2], 1, out var offset)
                || !TryBytes(row[file + 3], 1, out var size)
            )
            {
                return Unreadable($"it is not {(hasTimes ? "a time, " : "")}a file, an action, an offset and a length");
            }

            if (action.SequenceEqual("wait"u8))
            {
                waited += hasWaits ? offset : 0;
                return Outcome.Nothing;
            }

            if (
                !(
                    hasTimes
                        ? clock.TryConvert(row[0], out var timeNs)
                        : clock.TryConvert(new ExactNumber(waited), out timeNs)
                )
            )
            {
                return Unreadable("time", row[0], TraceClock.Expected);
            }

            record = new TraceRecord
            {
                TimeNs = timeNs,
                OffsetBytes = offset,
                SizeBytes = size,
                Device = Context.Devices.IndexOf(row[file]),
                Operation = Context.Operations.Count(action),
            };
            return Outcome.Record;
        }
    }
}
