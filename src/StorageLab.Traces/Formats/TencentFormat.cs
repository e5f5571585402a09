using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>Tencent's cloud block storage: whole seconds, sector, sectors, 1 for a write or 0 for a read, volume.</summary>
internal sealed class TencentFormat : FixedColumnsFormat
{
    public override TraceFormatInfo Info { get; } = new("tencent", "Tencent CBS");

    protected override string[] Header => ["timestamp", "offset", "size", "iotype", "volumeid"];

    /// <summary>Five whole numbers are DiskSim's shape too. There the fourth is a size, and the first is seldom a date.</summary>
    internal static bool Claims(List<string[]> rows) =>
        rows.TrueForAll(row => row[3] is "0" or "1")
        && Shapes.Number(rows[0][0]) is > 1_000_000_000 and < 4_000_000_000;

    protected override bool IsRecord(string[] fields) =>
        fields is [var time, var sector, var sectors, "0" or "1", var volume]
        && Shapes.AreNumbers(time, sector, sectors, volume);

    protected override bool IsPlausible(List<string[]> rows) => Claims(rows);

    protected override TableLayout Complete(TableLayout layout, List<string[]> rows, ReadContext context) =>
        layout with
        {
            Width = 5,
            Offset = 1,
            OffsetUnit = SizeUnit.Sectors,
            Size = 2,
            SizeUnit = SizeUnit.Sectors,
            Operation = 3,
            OneMeans = Operation.Write,
            Device = 4,
        };
}
