using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>A table whose header names an offset and a rate, each with its unit, such as offset_bytes,rate_mb_s.</summary>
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

    private static readonly Dictionary<string, double> OffsetUnits = Sizes.ToDictionary(
        size => $"offset{size.Name}",
        size => size.Bytes
    );

    private static readonly Dictionary<string, double> RateUnits = Sizes
        .SelectMany(
            size => new[] { $"rate{size.Name}s", $"rate{size.Name}pers" },
            (size, name) => (name, size.Bytes / 1e6)
        )
        .ToDictionary();

    public override string Id => "rate-table";

    public override RateSweep Read(FileHead head, Action<double>? progress = null)
    {
        var (header, delimiter) = head.Find(IsHeader)!.Value;
        var titles = header.Split(delimiter);
        (NumberColumn Column, double Unit) Find(Dictionary<string, double> units) =>
            titles.Index().Where(title => units.ContainsKey(ColumnName.Key(title.Item))).ToList() is [var only]
            && units[ColumnName.Key(only.Item)] is var unit
                ? (new NumberColumn(only.Index, only.Item, IsWhole: units == OffsetUnits && unit == 1), unit)
                : throw new InputException(
                    $"{InputException.Quote(head.File.Name)} has two columns of offsets, or two of rates."
                );
        var offset = Find(OffsetUnits);
        var rate = Find(RateUnits);

        // Several sweeps may have been joined, each under its own header.
        var columns = new NumberColumns(head.File, delimiter, header.Number + 1, [offset.Column, rate.Column])
        {
            MaxFields = titles.Length,
            Skips = row => row.Text(offset.Column.Index) == offset.Column.Name,
        }.Read(progress);
        return new RateSweep(
            "a table of offsets and rates",
            [.. columns[0].Zip(columns[1], (at, speed) => new RateSample(at * offset.Unit, speed * rate.Unit))],
            []
        );
    }

    private protected override bool Recognizes(FileHead head) => head.Find(IsHeader) is not null;

    private static bool IsHeader(string[] fields) =>
        fields.Select(ColumnName.Key).Any(OffsetUnits.ContainsKey)
        && fields.Select(ColumnName.Key).Any(RateUnits.ContainsKey);
}
