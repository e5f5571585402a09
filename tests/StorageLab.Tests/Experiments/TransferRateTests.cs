using System.Globalization;
using System.Text.RegularExpressions;

namespace StorageLab.Tests.Experiments;

public sealed partial class TransferRateTests
{
    private const string Id = "transfer-rate";

    [Theory]
    [InlineData("three-zones", 41_200, 137.33, 144.16, 137)]
    [InlineData("single-track-zones", 10_450, 137.5, 141.0, 143)]
    public void The_papers_examples_give_the_papers_figures(
        string drive,
        int capacity,
        double mean,
        double weighted,
        int median
    )
    {
        var result = Lab.Run(Id, $"drive={drive}");

        Assert.Equal(capacity, result.Value("capacity_sectors"));
        Assert.Equal(mean, result.Value("mean_sectors_per_track"), 2);
        Assert.Equal(weighted, result.Value("block_weighted_sectors_per_track"), 2);
        Assert.Equal(median, result.Value("median_sectors_per_track"));
    }

    [Fact]
    public void The_HP_drive_has_its_known_rates()
    {
        var result = Lab.Run(Id, "drive=hp-c2247a");

        Assert.Equal(3.813, result.Value("outer_sustained_mb_s"), 3);
        Assert.Equal(2.197, result.Value("inner_sustained_mb_s"), 3);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    [Trait(Category.Name, Category.Accuracy)]
    public void The_HP_drives_zones_add_up_to_the_real_drives_block_count()
    {
        var model = File.ReadAllText(Prerequisites.SharedData("drives/hp_c2247a_validate.model"));
        var blocks = long.Parse(BlockCount().Match(model).Groups[1].Value, CultureInfo.InvariantCulture);

        var result = Lab.Run(Id, "drive=hp-c2247a");

        Assert.Equal(blocks, result.Value("capacity_sectors"));
    }

    // Neither the inner rate nor the capacity goes into the rebuilt zone table.
    [Fact]
    public void The_rebuilt_ST11200_comes_near_the_papers_inner_rate_and_says_that_it_is_approximate()
    {
        var result = Lab.Run(Id, "drive=st11200");

        Lab.AssertClose(2.06, result.Value("inner_sustained_mb_s"), 0.01);
        Lab.AssertClose(1.05, result.Value("capacity_gb"), 0.01);
        Lab.AssertAny(result.Warnings, "approximated");
    }

    [Theory]
    [InlineData("cylinders,sectors_per_track,track_skew,cylinder_skew\n10,200,20,40\n10,100,10,20")]
    [InlineData("10,200,20,40\n10,100,10,20")]
    [InlineData(
        "My drive\r\n\r\nCylinder Skew;Sectors per track;CYLINDERS;Track skew\r\n40,0;200;10;20\r\n;;;\r\n20;100;10;10"
    )]
    public void A_zone_table_gives_the_rates_worked_out_by_hand(string table)
    {
        var result = Lab.Run(Id, $"drive={table}", "heads=4", "rpm=6000");

        // 200 sectors at 100 revolutions a second are 10.24 MB/s, of which 800 / (800 + 60 + 40) is sustained.
        var outer = 10.24 * 8 / 9;
        Assert.Equal(12_000, result.Value("capacity_sectors"));
        Assert.Equal(outer, result.Value("outer_sustained_mb_s"), 9);
        Assert.Equal(outer / 2, result.Value("inner_sustained_mb_s"), 9);

        // Both zones take equally long to read.
        Assert.Equal(outer * 0.75, result.Value("whole_drive_mb_s"), 9);

        // At the inner zone's first block the straight line is at 2/3 of the outer rate, which is a third too high.
        // Just before that block it is a third too low.
        Assert.Equal(100.0 / 3, result.Value("linear_max_error_percent"), 6);
    }

    [Fact]
    public void A_data_sheet_gives_seventy_percent_of_its_internal_rates()
    {
        var result = Lab.Run(Id, "capacity_gb=1.024", "max_internal_rate_mbit_s=40", "min_internal_rate_mbit_s=24");

        Assert.Equal(3.5, result.Value("outer_sustained_mb_s"), 9);
        Assert.Equal(2.1, result.Value("inner_sustained_mb_s"), 9);
        Assert.Equal(2.8, result.Value("median_sustained_mb_s"), 9);
        Assert.Equal(2_000_000, result.Value("capacity_sectors"));
    }

    [Theory]
    [InlineData("heads: A zone table needs this value", "drive=cylinders,sectors_per_track\n1,2", "rpm=1")]
    [InlineData("line 3: sectors_per_track 'many' is not a number", "drive=cylinders,sectors_per_track\n1,2\n1,many")]
    [InlineData("line 2: cylinders '0' is not a number from 1", "drive=cylinders,sectors_per_track\n0,2")]
    [InlineData("decimals or for thousands", "drive=cylinders;sectors_per_track\n1.000;200")]
    [InlineData("is not a zone table", "drive=time,op\n1,2")]
    [InlineData("Use one of hp-c2247a", "drive=hp-c9999")]
    [InlineData("capacity_gb: A value is needed", "drive=data-sheet")]
    [InlineData(
        "must not exceed the highest",
        "capacity_gb=1",
        "max_internal_rate_mbit_s=1",
        "min_internal_rate_mbit_s=2"
    )]
    public void A_wrong_drive_is_refused_with_the_cause(string message, params string[] settings) =>
        Assert.Contains(message, Lab.Refusal(Id, settings));

    [GeneratedRegex(@"Block count = (\d+)")]
    private static partial Regex BlockCount();
}
