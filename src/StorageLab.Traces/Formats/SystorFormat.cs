using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>Fujitsu's traces from SYSTOR '17: seconds, response, R or W, LUN, offset and size in bytes. Response and type may be blank.</summary>
internal sealed class SystorFormat : FixedColumnsFormat
{
    public override TraceFormatInfo Info { get; } = new("systor", "SYSTOR '17");

    protected override string[] Header => ["timestamp", "response", "iotype", "lun", "offset", "size"];

    protected override bool IsRecord(string[] fields) =>
        fields is [var time, var response, "" or "r" or "R" or "w" or "W", var lun, var offset, var size]
        && Shapes.AreNumbers(time, lun, offset, size)
        && (response.Length == 0 || Shapes.AreNumbers(response));

    protected override bool IsPlausible(List<string[]> rows) =>
        Shapes.Number(rows[0][0]) is > 1_000_000_000 and < 4_000_000_000;

    protected override TableLayout Complete(TableLayout layout, List<string[]> rows, ReadContext context) =>
        layout with
        {
            Width = 6,
            Response = 1,
            Operation = 2,
            Device = 3,
            Offset = 4,
            Size = 5,
        };
}
