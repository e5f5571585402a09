using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>DiskSim's ASCII input: milliseconds, device, sector, sectors, and hexadecimal flags whose bit 0 marks a read.</summary>
internal class DiskSimFormat : FixedColumnsFormat
{
    // Requests that are a second apart on average, in a file without fractions, are far likelier a microsecond apart.
    private const int MinMeanGapInNanoseconds = 1000;

    public override TraceFormatInfo Info { get; } = new("disksim", "DiskSim ASCII");

    protected virtual TimeUnit Unit => TimeUnit.Millisecond;

    protected override bool IsRecord(string[] fields) =>
        fields is [var time, var device, var sector, var sectors, { Length: > 0 and <= 8 } flags]
        && Shapes.AreNumbers(time, sector)
        && Shapes.AreWhole(device, sectors)
        && flags.All(char.IsAsciiHexDigit);

    // fio's latency and bandwidth logs have this shape too, with a direction from 0 to 2 for the sector and bytes for the count.
    protected override bool IsPlausible(List<string[]> rows) =>
        !rows.TrueForAll(row => row[2] is "0" or "1" or "2" && Shapes.Number(row[3]) % SizeUnit.DefaultSectorBytes == 0)
        && !TencentFormat.Claims(rows)
        && rows.Count(row => row[3] == "0") * 10 <= rows.Count
        && LikelyUnit(rows) == Unit;

    protected override TableLayout Complete(TableLayout layout, List<string[]> rows, ReadContext context)
    {
        if (context.Options is { Format: null, TimeUnit: null } && rows.TrueForAll(row => Shapes.AreWhole(row[0])))
        {
            context.Log.Warn(
                $"Nothing in the file names its time unit. From the size of the gaps, {Unit.Name} were guessed; set time_unit to be sure."
            );
        }

        return layout with
        {
            Width = 5,
            TimeUnit = Unit,
            Device = 1,
            Offset = 2,
            OffsetUnit = SizeUnit.Sectors,
            Size = 3,
            SizeUnit = SizeUnit.Sectors,
            Operation = 4,
            OperationIsFlags = true,
            OneMeans = Operation.Read,
        };
    }

    private static TimeUnit LikelyUnit(List<string[]> rows)
    {
        var times = rows.ConvertAll(row => (double)Shapes.Number(row[0])!.Value);
        return
            rows.TrueForAll(row => Shapes.AreWhole(row[0]))
            && times.Max() - times.Min() >= MinMeanGapInNanoseconds * (rows.Count - 1.0)
            ? TimeUnit.Nanosecond
            : TimeUnit.Millisecond;
    }
}

/// <summary>MQSim and SSDsim take DiskSim's columns, with whole nanoseconds.</summary>
internal sealed class MqSimFormat : DiskSimFormat
{
    public override TraceFormatInfo Info { get; } = new("mqsim", "MQSim or SSDsim");

    protected override TimeUnit Unit => TimeUnit.Nanosecond;
}
