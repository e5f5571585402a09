using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Traces;

namespace StorageLab.Tests.Traces;

[Trait(Category.Name, Category.Accuracy)]
public sealed class RealTraceTests
{
    [Theory]
    [InlineData("msr-hm_0-part.csv", "msr", 7016, 1196, 84_810_240, 148.406, 10, 4)]
    [InlineData("msr-hm_1-writes.csv", "msr", 13_069, 13_069, 276_893_184, 324327.705, 713, 609)]
    [InlineData("msr-wdev_1.csv", "msr", 1055, 1055, 5_537_792, 595003.214, 422, 342)]
    [InlineData("linux-mysql.load.gz", "blkreplay", 80_794, 73_607, 1_184_387_072, 3599.89, 141, 1)]
    [InlineData("cloudphysics-microseconds.csv", "cloudphysics", 113_872, 66_898, 4_205_978_112, 7200.09, 146, 2)]
    [InlineData("systor17.csv.gz", "systor", 999, 173, 39_122_432, 2.448, 0, 0)]
    [InlineData("blkparse-btrfs.txt", "blkparse", 1824, 523, 1_307_258_880, 1071.28, 29, 21)]
    [InlineData("blkparse-issue-only.txt", "blkparse", 673, 512, 134_877_184, 0.45, 0, 0)]
    [InlineData("fiu-cheetah.txt", "fiu", 9998, 1102, 40_951_808, 23.571, 0, 0)]
    [InlineData("hp-ajw-1week.srt", "srt", 44_519, 31_479, 263_305_216, 603064.589, 2889, 2609)]
    [InlineData("mqsim-tpcc.trace", "mqsim", 6999, 2618, 59_718_656, 0.136, 0, 0)]
    [InlineData("tencent.bz2", "tencent", 50_000, 25_479, 1_518_392_320, 1, 0, 0)]
    public void A_public_trace_has_its_independently_counted_totals(
        string name,
        string format,
        int requests,
        int writes,
        long bytes,
        double spanSeconds,
        int gapsOver2Seconds,
        int gapsOver4Seconds
    )
    {
        var path = Prerequisites.SharedData($"traces/{name}");

        var report = Lab.Read(InputFile.FromPath(path)).Report;
        var profile = Lab.Run("trace-profile", $"trace={path}");
        var gaps = Lab.Run("idle-gaps", $"trace={path}");

        Assert.Equal(format, report.Format.Id);
        Assert.Equal(0, report.SkippedLines);
        Assert.Equal(requests, profile.Value("requests"));
        Assert.Equal(writes, profile.Value("writes"));
        Assert.Equal(bytes, profile.Value("bytes"));
        Assert.Equal(spanSeconds, Math.Round(profile.Value("span_s"), 3));
        Assert.Equal(gapsOver2Seconds, gaps.Value("gaps_over_threshold"));
        Assert.Equal(gapsOver4Seconds, gaps.Value("gaps_over_twice_threshold"));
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
}
