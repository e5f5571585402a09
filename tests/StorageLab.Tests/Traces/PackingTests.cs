using System.IO.Compression;
using System.Text;
using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Traces;

namespace StorageLab.Tests.Traces;

/// <summary>Tests on files that the real compressors and archivers have packed.</summary>
public sealed class PackingTests : IDisposable
{
    private const int Records = 20_000;

    private readonly TempFolder folder = new();

    public PackingTests()
    {
        // The trace has one record a second. It is in t.csv as a whole, and in a.csv and b.csv in two halves.
        var firstHalf = $"time\n{string.Join('\n', Enumerable.Range(0, Records / 2))}\n";
        var secondHalf = $"{string.Join('\n', Enumerable.Range(Records / 2, Records / 2))}\n";
        folder.Write("a.csv", firstHalf);
        folder.Write("b.csv", secondHalf);
        folder.Write("t.csv", firstHalf + secondHalf);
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
    [Trait(Category.Name, Category.Interop)]
    public void A_packed_trace_is_read_whole_and_a_damaged_one_is_never_misread(string program, string command)
    {
        var packed = Pack(program, command);

        var sound = Lab.Read(InputFile.FromBytes("packed", packed)).Records;

        var expectedTimesNs = Enumerable.Range(0, Records).Select(second => second * 1_000_000_000L);
        Assert.Equal(expectedTimesNs, sound.Select(record => record.TimeNs));

        var random = new RandomSource(1, command);
        var damagedCopies = Enumerable.Range(0, 40).Select(_ => Damage.To(packed, random)).ToList();
        Assert.All(damagedCopies, damaged => AssertNotMisread(damaged, sound));
    }

    [Theory]
    [InlineData("zip", "zip -q z.zip a.csv t.csv && cat z.zip")]
    [InlineData("tar", "tar -c a.csv t.csv")]
    [Trait(Category.Name, Category.Interop)]
    public void An_archive_of_several_traces_asks_which(string program, string command)
    {
        var file = InputFile.FromBytes("several", Pack(program, command));

        var withoutName = Assert.Throws<InputException>(() => Lab.Read(file));
        var withName = Lab.Read(file with { Member = "t.csv" });
        var withWrongName = Assert.Throws<InputException>(() => Lab.Read(file with { Member = "x" }));

        Assert.Contains("several files: 'a.csv', 't.csv'", withoutName.Message);
        Assert.Equal(Records, withName.Records.Count);
        Assert.Contains("no file 'x'", withWrongName.Message);
    }

    [Fact]
    [Trait(Category.Name, Category.Fault)]
    public void A_file_that_unpacks_beyond_the_limit_is_refused()
    {
        var longComment = Encoding.ASCII.GetBytes(new string('#', 500_000) + "\n");
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write("time\n1\n"u8);
            for (var line = 0; line < 500; line++)
            {
                gzip.Write(longComment);
            }
        }

        var refusal = Assert.Throws<InputException>(() => Lab.Read(InputFile.FromBytes("huge", packed.ToArray())));

        Assert.Contains("more than 500 times its size", refusal.Message);
    }

    /// <summary>
    /// Asserts that a damaged file is refused as bad input, or read with a warning, or gives the sound records.
    /// </summary>
    private static void AssertNotMisread(byte[] damaged, List<TraceRecord> sound)
    {
        var file = InputFile.FromBytes("damaged", damaged);
        if (Record.Exception(() => Lab.Read(file)) is { } refusal)
        {
            Assert.IsType<InputException>(refusal, exactMatch: false);
            return;
        }

        var (records, report) = Lab.Read(file);
        Assert.True(
            records.SequenceEqual(sound) || report.Warnings.Count > 0,
            $"{records.Count} records were read with no warning."
        );
    }

    private byte[] Pack(string program, string command)
    {
        // This skips the test if the program is missing.
        Prerequisites.Program(program);
        Prerequisites.Run(Prerequisites.Program("sh"), ["-c", $"({command}) > packed"], folder.Root);
        return File.ReadAllBytes(folder.PathOf("packed"));
    }
}
