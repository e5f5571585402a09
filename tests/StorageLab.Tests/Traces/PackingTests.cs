using System.IO.Compression;
using StorageLab.Core;
using StorageLab.Core.Statistics;

namespace StorageLab.Tests.Traces;

/// <summary>The files are packed by the real programs.</summary>
public sealed class PackingTests : IDisposable
{
    private const int Records = 20_000;

    private readonly TempFolder folder = new();

    public PackingTests()
    {
        folder.Write("a.csv", $"time\n{string.Join('\n', Enumerable.Range(0, Records / 2))}\n");
        folder.Write("b.csv", $"{string.Join('\n', Enumerable.Range(Records / 2, Records / 2))}\n");
        folder.Write("t.csv", File.ReadAllText(folder.PathOf("a.csv")) + File.ReadAllText(folder.PathOf("b.csv")));
        folder.Write("README.txt", "Not a trace.");
    }

    public static TheoryData<string, string> Packings =>
        new()
        {
            { "gzip", "gzip -c a.csv b.csv" },
            { "bzip2", "bzip2 -c a.csv b.csv" },
            { "xz", "xz -c a.csv b.csv" },
            { "zstd", "zstd -c a.csv b.csv" },
            { "zip", "zip -q z.zip README.txt t.csv && cat z.zip" },
            { "zip", "zip -q -0 z.zip t.csv && cat z.zip" },
            { "xz", "tar -cJ README.txt t.csv" },
            { "gzip", "gzip -k t.csv && tar -c t.csv.gz README.txt" },
        };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Packings))]
    public void A_packed_trace_is_read_whole_and_a_damaged_one_is_never_misread(string program, string command)
    {
        var packed = Pack(program, command);
        var sound = Lab.Read(InputFile.FromBytes("packed", packed)).Records;
        Assert.Equal(
            Enumerable.Range(0, Records).Select(second => second * 1_000_000_000L),
            sound.Select(record => record.TimeNs)
        );

        var random = new RandomSource(1, command);
        Assert.All(Enumerable.Range(0, 40), _ =>
        {
            var damaged = Damage.To(packed, random);
            if (Record.Exception(() => Lab.Read(InputFile.FromBytes("damaged", damaged))) is { } refusal)
            {
                Assert.IsType<InputException>(refusal, exactMatch: false);
            }
            else
            {
                var (records, report) = Lab.Read(InputFile.FromBytes("damaged", damaged));
                Assert.True(
                    records.SequenceEqual(sound) || report.Warnings.Count > 0,
                    $"{records.Count} records were read with no warning."
                );
            }
        });
    }

    [Theory]
    [InlineData("zip", "zip -q z.zip a.csv t.csv && cat z.zip")]
    [InlineData("tar", "tar -c a.csv t.csv")]
    public void An_archive_of_several_traces_asks_which(string program, string command)
    {
        var file = InputFile.FromBytes("several", Pack(program, command));
        Assert.Contains("several files: 'a.csv', 't.csv'", Assert.Throws<InputException>(() => Lab.Read(file)).Message);
        Assert.Equal(Records, Lab.Read(file with { Member = "t.csv" }).Records.Count);
        Assert.Contains(
            "no file 'x'",
            Assert.Throws<InputException>(() => Lab.Read(file with { Member = "x" })).Message
        );
    }

    [Fact]
    public void A_file_that_unpacks_beyond_the_limit_is_refused()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            var remark = System.Text.Encoding.ASCII.GetBytes(new string('#', 500_000) + "\n");
            gzip.Write("time\n1\n"u8);
            Enumerable.Range(0, 500).ToList().ForEach(_ => gzip.Write(remark));
        }

        Assert.Contains(
            "more than 500 times its size",
            Assert.Throws<InputException>(() => Lab.Read(InputFile.FromBytes("huge", packed.ToArray()))).Message
        );
    }

    private byte[] Pack(string program, string command)
    {
        Prerequisites.Program(program);
        Prerequisites.Run(Prerequisites.Program("sh"), ["-c", $"({command}) > packed"], folder.Root);
        return File.ReadAllBytes(folder.PathOf("packed"));
    }
}
