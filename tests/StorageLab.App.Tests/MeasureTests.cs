using System.Text.Json.Nodes;
using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

public sealed class MeasureTests
{
    [Fact]
    public async Task Measure_only_reads_passes_the_page_cache_and_feeds_zone_fit()
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder.PathOf("device"), [.. Enumerable.Repeat((byte)7, 24 << 20)], Wait.Token);
        var table = Prerequisites.Run(
            Prerequisites.Program("strace"),
            [
                "-f",
                "-o",
                "calls",
                "-P",
                "device",
                "-P",
                folder.PathOf("device"),
                .. Product.Command,
                "measure",
                "device",
                "--samples",
                "12",
                "--size",
                "1M",
                "--loops",
                "2",
            ],
            folder.Root
        );

        var calls = await File.ReadAllLinesAsync(folder.PathOf("calls"), Wait.Token);
        Assert.Matches(
            @"O_RDONLY\|.*O_DIRECT\b",
            Assert.Single(calls, call => call.Contains(" open", StringComparison.Ordinal))
        );
        Assert.Equal(48, calls.Count(call => call.Contains(" pread64(", StringComparison.Ordinal)));
        Assert.DoesNotContain(calls, call =>
            call.Contains("write", StringComparison.Ordinal) || call.Contains("truncate", StringComparison.Ordinal)
        );
        Assert.Equal(
            ["offset_bytes", .. Enumerable.Range(0, 24).Select(row => $"{(row % 12) << 21}")],
            table.Trim().Split('\n').Select(line => line.Split(',')[0])
        );

        folder.Write("sweep.csv", table);
        var (_, output, _) = await Product.RunAsync(
            ["run", "zone-fit", "--set", "measurements=sweep.csv", "--json"],
            folder.Root
        );
        Assert.Equal(12, (int)JsonNode.Parse(output)!["metrics"]!["samples"]!["value"]!);
    }

    [Theory]
    [InlineData("measure missing", "No such file")]
    [InlineData("measure .", "is a folder")]
    [InlineData("measure small", "too little")]
    [InlineData("measure large --size big", "takes a size")]
    [InlineData("measure large --samples 1", "--samples takes")]
    [InlineData("measure large --samples 3 --size 1M --out large", "never overwritten")]
    public async Task Measure_refuses_with_the_cause_and_changes_nothing(string arguments, string cause)
    {
        using var folder = new TempFolder();
        folder.Write("small", "x");
        folder.Write("large", new string('x', 4 << 20));
        var (exit, _, error) = await Product.RunAsync(arguments.Split(' '), folder.Root);
        Assert.Equal((2, 4 << 20), (exit, new FileInfo(folder.PathOf("large")).Length));
        Assert.Contains(cause, error);
    }
}
