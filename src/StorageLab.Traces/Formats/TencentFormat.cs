using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>
/// Tencent's cloud block storage traces. The columns are whole seconds, sector, sectors, 1 for a write or 0 for a read,
/// and volume.
/// </summary>
internal sealed class TencentFormat : FixedColumnsFormat
{
    private const int TimeColumn = 0;
    private const int OperationColumn = 3;

    public override TraceFormatInfo Info { get; } = new("tencent", "Tencent CBS");

    protected override string[] Header => ["timestamp", "offset", "size", "iotype", "volumeid"];

    /// <summary>
    /// Tells this format from DiskSim's, which can be five whole numbers too. There the fourth is a size, and the first
    /// is seldom a date.
    /// </summary>
    public static bool LooksLikeTencent(List<string[]> rows) =>
        rows.TrueForAll(row => row[OperationColumn] is "0" or "1") && FieldText.IsUnixTime(rows[0][TimeColumn]);

    protected override bool IsRecord(string[] fields) =>
        fields is [var time, var sector, var sectors, "0" or "1", var volume]
        && FieldText.AreNumbers(time, sector, sectors, volume);

    protected override bool IsPlausible(List<string[]> rows) => LooksLikeTencent(rows);

    protected override TableLayout CompleteLayout(TableLayout layout, List<string[]> rows, ReadContext context) =>
        layout with
        {
            Width = 5,
            Offset = 1,
            OffsetUnit = SizeUnit.Sectors,
            Size = 2,
            SizeUnit = SizeUnit.Sectors,
            Operation = OperationColumn,
            OneMeans = Operation.Write,
            Device = 4,
        };
}
