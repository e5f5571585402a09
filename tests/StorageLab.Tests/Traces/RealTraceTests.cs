using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Traces;

namespace StorageLab.Tests.Traces;

public sealed class RealTraceTests
{
    [Theory]
    [InlineData("msr-hm_0-part.csv", "msr")]
    [InlineData("msr-hm_1-writes.csv", "msr")]
    [InlineData("msr-wdev_1.csv", "msr")]
    [InlineData("linux-mysql.load.gz", "blkreplay")]
    [InlineData("cloudphysics-microseconds.csv", "cloudphysics")]
    [InlineData("systor17.csv.gz", "systor")]
    [InlineData("blkparse-btrfs.txt", "blkparse")]
    [InlineData("blkparse-issue-only.txt", "blkparse")]
    [InlineData("fiu-cheetah.txt", "fiu")]
    [InlineData("hp-ajw-1week.srt", "srt")]
    [InlineData("mqsim-tpcc.trace", "mqsim")]
    [InlineData("tencent.bz2", "tencent")]
    public void A_public_trace_has_its_independently_counted_totals(string name, string format)
    {
        var expected = ReadExpectedTotals(name);
        var path = Prerequisites.SharedData($"traces/{name}");

        var report = Lab.Read(InputFile.FromPath(path)).Report;
        var profile = Lab.Run("trace-profile", $"trace={path}");
        var gaps = Lab.Run("idle-gaps", $"trace={path}");

        List<double> totals =
        [
            profile.Value("requests"),
            profile.Value("writes"),
            profile.Value("bytes"),
            Math.Round(profile.Value("span_s"), 3),
            gaps.Value("gaps_over_threshold"),
            gaps.Value("gaps_over_twice_threshold"),
        ];
        Assert.Equal(format, report.Format.Id);
        Assert.Equal(0, report.SkippedLines);
        Assert.Equal(expected, totals);
    }

    [Theory]
    [InlineData("ellard-nfs.txt", " C[23] \\S+ \\S+ (read|write) ")]
    [InlineData("fio-v2.iolog", " (read|write) ")]
    [InlineData("fio-v3.iolog", " (read|write) ")]
    public void A_public_log_has_as_many_requests_as_lines_that_read_or_write(string name, string pattern)
    {
        var path = Prerequisites.SharedData($"traces/{name}");
        var requestLines = File.ReadLines(path).Count(line => Regex.IsMatch(line, pattern));

        var profile = Lab.Run("trace-profile", $"trace={path}");

        Assert.Equal(requestLines, profile.Value("requests"));
        Assert.Equal(0, profile.Value("skipped_lines"));
    }

    [Fact]
    public void Every_dispatch_of_a_real_blkparse_trace_finds_its_completion()
    {
        var file = InputFile.FromPath(Prerequisites.SharedData("traces/blkparse-btrfs.txt"));

        var records = Lab.Read(file).Records;

        Assert.All(records, record => Assert.InRange(record.ResponseNs, 1, 1_000_000_000));
    }

    [Fact]
    public void A_trace_that_went_through_a_spreadsheet_opens_with_named_columns_and_a_warning()
    {
        var file = InputFile.FromPath(Prerequisites.SharedData("traces/msr-web_3-through-a-spreadsheet.txt"));

        var refusal = Assert.Throws<InputException>(() => Lab.Read(file));
        var (records, report) = Lab.Read(file, new TraceOptions { Columns = ["time_100ns", "op", "offset", "size"] });

        Assert.Contains("name its columns", refusal.Message);
        Assert.Equal(8_000_000, records[1].TimeNs);
        Lab.AssertAny(report.Warnings, "Digits are lost in 86 offsets");
    }

    private static List<double> ReadExpectedTotals(string name)
    {
        var rows = File.ReadLines(Prerequisites.SharedData("EXPECTED.tsv")).Select(line => line.Split('\t'));
        var row = rows.Single(row => row[0] == $"traces/{name}");
        return [.. row.Skip(1).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
    }
}
