using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>
/// Fujitsu's traces from SYSTOR '17. The columns are seconds, response time, R or W, LUN, and offset and size in bytes.
/// The response time and the operation may be blank.
/// </summary>
internal sealed class SystorFormat : FixedColumnsFormat
{
    public override TraceFormatInfo Info { get; } = new("systor", "SYSTOR '17");

    protected override string[] Header => ["timestamp", "response", "iotype", "lun", "offset", "size"];

    protected override bool IsRecord(string[] fields) =>
        fields is [var time, var response, var operation, var lun, var offset, var size]
        && (operation.Length == 0 || FieldText.IsROrW(operation))
        && (response.Length == 0 || FieldText.IsNumber(response))
        && FieldText.AreNumbers(time, lun, offset, size);

    protected override bool IsPlausible(List<string[]> rows) => FieldText.IsUnixTime(rows[0][0]);

    protected override TableLayout CompleteLayout(TableLayout layout, List<string[]> rows, ReadContext context) =>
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
