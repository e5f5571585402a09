using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>The output of zcav. The old kind counts MiB and KiB/s, though it calls them MB and K/s; the new kind counts GiB and MiB/s.</summary>
internal sealed class ZcavLog : RateSweepFormat
{
    private const string OldHeader = "blockkstime";
    private const string NewHeader = "blockoffsetgibmibstime";

    public override string Id => "zcav";

    public override RateSweep Read(FileHead head, Action<double>? progress = null)
    {
        var header = head.Lines.First(IsHeader);
        var (offsetUnit, rateUnit) = ColumnName.Key(header.Text) == OldHeader ? (1 << 20, 1 << 10) : (1 << 30, 1 << 20);
        var tooFast = head.Lines.Count(line => line.Text.Contains("++++", StringComparison.Ordinal));
        const string Advice =
            "zcav gives no rate for a block that it read too quickly to time. Run it with larger blocks (-b), on a device and not on a cached file.";
        if (head.Find(fields => fields.Length == 3 && fields.All(StartsWithDigit)) is not var (_, delimiter))
        {
            throw new InputException(
                $"{InputException.Quote(head.File.Name)} has zcav's header and no row with a rate. {(tooFast > 0 ? Advice : "")}".TrimEnd()
            );
        }

        // A log is often cut from a terminal, with the prompt and other programs' lines in it.
        var prose = new HashSet<string>();
        var columns = new NumberColumns(
            head.File,
            delimiter,
            header.Number + 1,
            [new(0, "the offset"), new(1, "the rate"), new(2, "the time")]
        )
        {
            MaxFields = 3,
            Skips = row =>
                !StartsWithDigit(row.Text(0)) && !StartsWithDigit(row.Text(1)) && (prose.Add(row.Text(0)) || true),
        }.Read(progress);
        return new RateSweep(
            rateUnit == 1 << 10 ? "zcav's old format, in MiB and KiB/s" : "zcav's new format, in GiB and MiB/s",
            [
                .. columns[0]
                    .Zip(columns[1], (offset, rate) => new RateSample(offset * offsetUnit, rate * rateUnit / 1e6)),
            ],
            [
                .. tooFast > 0
                    ? [$"Some blocks have no rate, so the fastest part of the device may be missing. {Advice}"]
                    : Array.Empty<string>(),
                .. prose
                    .Take(1)
                    .Select(word =>
                        $"Lines of text were passed over, such as one that starts with {InputException.Quote(word)}."
                    ),
            ]
        );
    }

    private protected override bool Recognizes(FileHead head) => head.Lines.Any(IsHeader);

    private static bool IsHeader(HeadLine line) => ColumnName.Key(line.Text) is OldHeader or NewHeader;

    private static bool StartsWithDigit(string field) => field is [>= '0' and <= '9', ..];
}
