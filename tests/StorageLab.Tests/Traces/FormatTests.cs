using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Traces;
using StorageLab.Traces.Reading;

namespace StorageLab.Tests.Traces;

public sealed class FormatTests
{
    public static TheoryData<string> BlockFormats => [.. FormatSamples.BlockFormats];

    public static TheoryData<string> AllFormats => [.. TraceFormats.All.Select(format => format.Id)];

    [Theory]
    [MemberData(nameof(BlockFormats))]
    public void Each_block_format_is_detected_and_read_in_its_own_units(string format)
    {
        foreach (
            var options in new TraceOptions[]
            {
                new(),
                new() { Format = format },
            }
        )
        {
            var (records, report) = Lab.Read(InputFile.FromBytes("trace", FormatSamples.Of(format)), options);
            Assert.Equal(format, report.Format.Id);
            Assert.Equal(
                [(0, Operation.Read, 4096, 512), (1_250_000_000, Operation.Write, 1_048_576, 8192)],
                records.Select(record => (record.TimeNs, record.Operation, record.OffsetBytes, record.SizeBytes))
            );
        }
    }

    [Fact]
    public void In_Tencents_format_one_is_a_write()
    {
        var (records, report) = Lab.Read(InputFile.FromBytes("trace", FormatSamples.Of("tencent")));
        Assert.Equal(
            [(0, Operation.Read, 512), (-1_000_000_000, Operation.Write, 8192)],
            records.Select(record => (record.TimeNs, record.Operation, record.SizeBytes))
        );
        Assert.Equal(["1058", "1063"], report.Devices);
    }

    [Fact]
    public void Whole_times_in_DiskSims_columns_are_guessed_aloud_and_can_be_overridden()
    {
        var file = InputFile.FromBytes("trace", FormatSamples.Of("mqsim"));
        Lab.AssertAny(Lab.Read(file).Report.Warnings, "nanoseconds were guessed");
        var (records, report) = Lab.Read(file, new TraceOptions { TimeUnit = TimeUnit.Microsecond });
        Assert.Equal(1_250_000_000_000, records[1].TimeNs);
        Assert.Empty(report.Warnings);
    }

    [Fact]
    public void Blkparse_pairs_events_in_time_order_and_picks_the_action_for_each_device()
    {
        var (records, report) = Lab.Read(
            Lab.Text(
                """
                8,0 1 1 0.300 0 C W 8 + 8 [0]
                8,0 1 2 0.900 0 C W 8 + 8 [0]
                8,0 0 1 0.100 5 Q W 8 + 8 [a]
                8,0 0 2 0.200 5 D W 8 + 8 [a]
                8,0 0 3 0.400 5 D W 8 + 8 [a]
                8,0 0 4 0.450 5 R W 8 + 8 [0]
                8,0 0 5 0.500 5 D W 8 + 8 [a]
                8,0 0 6 0.950 5 D FN [a]
                8,0 0 7 0.960 5 D D 0 + 64 [a]
                253,0 0 8 1.000 5 Q R 16 + 8 [a]
                253,0 0 9 1.500 5 C R 16 + 8 [0]

                """
            )
        );
        Assert.Equal(
            [
                (Operation.Write, 100_000_000),
                (Operation.Write, 400_000_000),
                (Operation.Flush, -1),
                (Operation.Trim, -1),
                (Operation.Read, 500_000_000),
            ],
            records.OrderBy(record => record.TimeNs).Select(record => (record.Operation, record.ResponseNs))
        );
        Assert.Equal(["8:0", "253:0"], report.Devices);
        Lab.AssertAny(report.Warnings, "queueings (Q)");
    }

    [Fact]
    public void NFS_calls_meet_their_replies_and_a_remove_finds_its_file()
    {
        var (records, report) = Lab.Read(Lab.Text(FormatSamples.Nfs));
        Assert.Equal(
            [
                (Operation.Create, "f1", -1, 0, 1_000_000),
                (Operation.Write, "f1", 0x2000, 0x1A, 500_000_000),
                (Operation.Read, "f2", 0x10, 0x20, -1),
                (Operation.Remove, "f1", -1, 0, 1_000_000),
            ],
            records
                .OrderBy(record => record.TimeNs)
                .Select(record =>
                    (
                        record.Operation,
                        report.Files[record.File],
                        record.OffsetBytes,
                        record.SizeBytes,
                        record.ResponseNs
                    )
                )
        );
    }

    [Fact]
    public void Strace_follows_descriptors_through_forks_interruptions_and_midnight()
    {
        const string File = "/work/a, \"b\".txt";
        var (records, report) = Lab.Read(Lab.Text(FormatSamples.Strace));
        Assert.Equal(
            [
                (100, Operation.Create, File, -1, 0),
                (200, Operation.Write, File, 0, 100),
                (600, Operation.Write, File, 100, 40),
                (1300, Operation.Write, File, 4096, 1),
                (1600, Operation.Rename, File, -1, 0),
                (1700, Operation.Remove, "/café", -1, 0),
            ],
            records.Select(record =>
                (
                    record.TimeNs / 1_000_000,
                    record.Operation,
                    report.Files[record.File],
                    record.OffsetBytes,
                    record.SizeBytes
                )
            )
        );
        Assert.Equal((500_000_000, "/café"), (records[2].ResponseNs, report.Files[records[4].Target]));
        Lab.AssertAny(report.Warnings, "Left out 1 transfer on descriptors");
    }

    [Theory]
    [InlineData("-f", "-tt")]
    [InlineData("-f", "-ttt", "-y", "-T")]
    [InlineData("-f", "-tt", "-yy")]
    public void A_real_strace_accounts_for_every_byte_of_a_file(params string[] flags)
    {
        using var folder = new TempFolder();
        Prerequisites.Run(
            Prerequisites.Program("strace"),
            [
                .. flags,
                "-o",
                "log",
                "sh",
                "-c",
                "dd if=/dev/zero bs=1000 count=7 >out; echo tail | cat >>out; dd if=out of=/dev/null bs=512 skip=2",
            ],
            folder.Root
        );
        var (records, report) = Lab.Read(InputFile.FromPath(folder.PathOf("log")));
        var onFile = records
            .Where(record => Path.GetFileName(report.Files[record.File]) == "out")
            .ToLookup(record => record.Operation);
        Assert.Equal(0, report.SkippedLines);
        Assert.Equal(
            [0, 1000, 2000, 3000, 4000, 5000, 6000, 7000],
            onFile[Operation.Write].Select(record => record.OffsetBytes)
        );
        Assert.Equal(
            (1024, 7005 - 1024),
            (onFile[Operation.Read].First().OffsetBytes, onFile[Operation.Read].Sum(record => record.SizeBytes))
        );
    }

    [Fact]
    public void What_has_no_times_is_profiled_and_refused_where_times_matter()
    {
        const string Log = "trace=fio version 2 iolog\nf add\nf open\nf write 0 4096\nf trim 0 4096\nf read 4096 4096";
        var profile = Lab.Run("trace-profile", Log);
        Assert.Equal(
            (2, 1, null),
            (profile.Value("requests"), profile.Value("other_records"), profile.Metrics["span_s"].Value)
        );
        Assert.Contains("has no times", Lab.Refusal("idle-gaps", Log));
        Assert.Contains(
            "without time stamps",
            Lab.Refusal("idle-gaps", "trace=open(\"a\", O_RDONLY) = 3\nread(3, \"\", 1) = 0")
        );
    }

    [Theory]
    [MemberData(nameof(AllFormats))]
    public async Task Damaged_input_is_read_or_refused_and_never_crashes_or_hangs(string format)
    {
        var random = new RandomSource(1, format);
        var outcomes = await Task.Run(
                () =>
                    Enumerable
                        .Range(0, 300)
                        .Select(trial =>
                            Damage.Survives(Damage.To(FormatSamples.Of(format), random), trial % 2 == 0 ? format : null)
                        )
                        .ToList(),
                Wait.Token
            )
            .WaitAsync(Wait.Patience, Wait.Token);
        Assert.Equal([false, true], outcomes.Distinct().Order());
    }

    [Fact]
    public void Sorting_through_a_temporary_file_is_stable_and_complete()
    {
        var random = new RandomSource(1, "sort");
        var records = Enumerable
            .Range(0, 20_000)
            .Select(index => new TraceRecord { TimeNs = random.NextInt(500) - 100, OffsetBytes = index })
            .ToList();
        using var sorter = new RecordSorter(chunkRecords: 3000);
        records.ForEach(record => sorter.Add(record));
        var sorted = new List<TraceRecord>();
        sorter.Drain((in record) => sorted.Add(record), _ => { });
        Assert.Equal(records.OrderBy(record => record.TimeNs), sorted);
    }
}
