using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>Alibaba's block traces: device, R or W, offset and length in bytes, microseconds.</summary>
internal sealed class AlibabaFormat : FixedColumnsFormat
{
    private const long Year2001InMicroseconds = 1_000_000_000_000_000;

    public override TraceFormatInfo Info { get; } = new("alibaba", "Alibaba");

    protected override string[] Header => ["deviceid", "opcode", "offset", "length", "timestamp"];

    protected override bool IsRecord(string[] fields) =>
        fields is [var device, "r" or "R" or "w" or "W", var offset, var length, var time]
        && Shapes.AreWhole(device)
        && Shapes.AreNumbers(offset, length, time);

    protected override TableLayout Complete(TableLayout layout, List<string[]> rows, ReadContext context)
    {
        if (
            context.Options.TimeUnit is null
            && Shapes.Number(rows[0][4]) is not (> Year2001InMicroseconds and < 4 * Year2001InMicroseconds)
        )
        {
            context.Log.Warn(
                "The columns look like Alibaba's, but the last is no date in microseconds. It was read as microseconds; set time_unit or columns if that is wrong."
            );
        }

        return layout with
        {
            Width = 5,
            Device = 0,
            Operation = 1,
            Offset = 2,
            Size = 3,
            Time = 4,
            TimeUnit = TimeUnit.Microsecond,
        };
    }
}
