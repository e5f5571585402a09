using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>
/// A table whose header names an offset and a rate, each with its unit, such as offset_bytes,rate_mb_s.
/// </summary>
internal sealed class RateTable : RateSweepFormat
{
    private static readonly (string Name, double Bytes)[] Sizes =
    [
        ("bytes", 1),
        ("b", 1),
        ("kb", 1e3),
        ("mb", 1e6),
        ("gb", 1e9),
        ("tb", 1e12),
        ("kib", 1 << 10),
        ("mib", 1 << 20),
        ("gib", 1 << 30),
        ("tib", 1L << 40),
    ];

    // These map a column's title, as ColumnName.Key reduces it, to the factor that gives bytes or MB/s.
    private static readonly Dictionary<string, double> OffsetUnits = ListOffsetUnits();
    private static readonly Dictionary<string, double> RateUnits = ListRateUnits();

    public override string Id => "rate-table";

    public override RateSweep Read(FileHead head, Action<double>? progress = null)
    {
        var (header, delimiter) = head.Find(IsHeader)!.Value;
        var titles = header.Split(delimiter);
        var (offsetIndex, offsetUnit) = FindColumn(head.File, titles, OffsetUnits);
        var (rateIndex, rateUnit) = FindColumn(head.File, titles, RateUnits);
        var offsetColumn = new NumberColumn(offsetIndex, titles[offsetIndex], IsWhole: offsetUnit == 1);
        var rateColumn = new NumberColumn(rateIndex, titles[rateIndex]);

        var reader = new NumberColumns(head.File, delimiter, header.Number + 1, [offsetColumn, rateColumn])
        {
            MaxFields = titles.Length,

            // Several rate sweeps may have been joined, each under its own header.
            Skips = row => row.Text(offsetIndex) == offsetColumn.Name,
        };
        var columns = reader.Read(progress);
        var samples = columns[0]
            .Zip(columns[1], (offset, rate) => new RateSample(offset * offsetUnit, rate * rateUnit));
        return new RateSweep("a table of offsets and rates", [.. samples], warnings: []);
    }

    private protected override bool Recognizes(FileHead head) => head.Find(IsHeader) is not null;

    private static Dictionary<string, double> ListOffsetUnits() =>
        Sizes.ToDictionary(size => $"offset{size.Name}", size => size.Bytes);

    private static Dictionary<string, double> ListRateUnits()
    {
        var units = new Dictionary<string, double>();
        foreach (var (name, bytes) in Sizes)
        {
            units.Add($"rate{name}s", bytes / 1e6);
            units.Add($"rate{name}pers", bytes / 1e6);
        }

        return units;
    }

    private static bool IsHeader(string[] fields)
    {
        var keys = Array.ConvertAll(fields, ColumnName.Key);
        return keys.Any(OffsetUnits.ContainsKey) && keys.Any(RateUnits.ContainsKey);
    }

    /// <summary>Finds the one column whose title is among <paramref name="units"/>.</summary>
    private static (int Index, double Unit) FindColumn(
        InputFile file,
        string[] titles,
        Dictionary<string, double> units
    )
    {
        var keys = Array.ConvertAll(titles, ColumnName.Key);
        if (keys.Count(units.ContainsKey) != 1)
        {
            throw new InputException($"{InputException.Quote(file.Name)} has two columns of offsets, or two of rates.");
        }

        var index = Array.FindIndex(keys, units.ContainsKey);
        return (index, units[keys[index]]);
    }
}
