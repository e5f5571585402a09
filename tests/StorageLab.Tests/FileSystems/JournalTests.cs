using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Journaling;
using StorageLab.FileSystems.Loads;
using StorageLab.Tests.Disks;

namespace StorageLab.Tests.FileSystems;

public sealed class JournalTests
{
    private const int Blocks = 24;
    private const int Sectors = Blocks * 8 * WriteAheadRegion.SpaceFactor;
    private const long Secret = 12345;

    private static readonly Lazy<SkipTable> Table = new(() =>
        new JournalRun(Drives.Plain, new TpcB(1), 256, 1, 1).Probe(64 << 10, repeats: 8)
    );

    [Theory]
    [InlineData(LogKind.Traditional)]
    [InlineData(LogKind.Bark)]
    [InlineData(LogKind.RangeWrites)]
    public void After_a_crash_at_any_write_whole_or_torn_just_the_committed_transactions_come_back(LogKind kind)
    {
        var random = new RandomSource(1, "crashes");
        var region = NewRegion();
        var images = new List<byte[]>();
        var inLog = new List<string>();
        var laps = 0;
        var lastSector = 0;
        region.OnWrite = (sector, data) =>
        {
            // The disk before the write, and with a random choice of its sectors written, though never the first with all the others.
            var torn = region.Content.ToArray();
            for (var (index, lost) = (0, random.NextInt(data.Length / 512)); index < data.Length / 512; index++)
            {
                data.Slice(index * 512, index != lost && random.NextInt(4) > 0 ? 512 : 0)
                    .CopyTo(torn.AsSpan((sector + index) * 512));
            }

            images.AddRange(region.Content.ToArray(), torn);
            laps = laps + (sector < lastSector ? 1 : 0);
            lastSector = sector;
        };
        var journal = new Journal(Open(kind, region, recovers: false), Blocks)
        {
            Turnaround = () => region.Queue.Clock.NowMs += random.NextDouble(),
        };
        for (var step = 0; step < 150; step++)
        {
            List<string> before = [.. inLog];
            List<LoggedBlock> logged =
            [
                .. Enumerable
                    .Range(0, 1 + random.NextInt(7))
                    .Select(_ => new LoggedBlock(random.NextInt(1000), Content(random, step))),
            ];
            if (journal.HasRoomFor(logged.Count))
            {
                inLog.Add(Describe(new Transaction(journal.Commit(logged), logged)));
            }
            else
            {
                journal.Checkpoint();
                inLog.Clear();
            }

            // The last write decides. Torn, it may count or not; before it nothing has changed, and after it everything has.
            Assert.All(images.SkipLast(1), image => Assert.Equal(before, Recover(kind, image)));
            Assert.Contains(Recover(kind, images[^1]), new[] { before, inLog });
            Assert.Equal(inLog, Recover(kind, region.Content));
            images.Clear();
        }

        Assert.InRange(laps, 8, int.MaxValue);
    }

    [Fact]
    public void A_recovered_region_goes_on_without_losing_blocks_and_logged_content_cannot_pass_for_a_label()
    {
        var random = new RandomSource(2, "again");
        var region = NewRegion();
        var model = new byte[Blocks * Journal.BlockBytes];
        var other = NewRegion();
        var forger = new WriteAheadRegion(other, Secret + 1, null);
        for (var step = 0; step < 3000; step++)
        {
            forger.Write(0, Content(random, step));
        }

        var device = new WriteAheadRegion(region, Secret, null);
        for (var step = 0; step < 400; step++)
        {
            // The content is cut from another region, whose labels have far higher sequence numbers.
            var block = random.NextInt(Blocks - 5);
            var count = 1 + random.NextInt(6);
            var data = other.Content.AsSpan(512 * random.NextInt(Sectors - 48), count * Journal.BlockBytes);
            device.Write(block, data);
            data.CopyTo(model.AsSpan(block * Journal.BlockBytes));
            device =
                step % 7 == 0 ? WriteAheadRegion.Recover(region, Secret, step % 2 == 0 ? Table.Value : null) : device;
            Assert.All(Enumerable.Range(0, Blocks), each =>
                Assert.True(
                    device.Read(each).SequenceEqual(model.AsSpan(each * Journal.BlockBytes, Journal.BlockBytes))
                )
            );
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(26.2)]
    public void Bark_learns_to_skip_what_passes_under_the_head_while_the_host_thinks(double thinkMs)
    {
        // Ten sectors pass in a millisecond, and a write takes 0.8 ms. A skip onto the next track also crosses its skew of 10 or 20 sectors.
        var skip = Table.Value.Ranked(thinkMs)[0];
        var row = (int)Math.Round(thinkMs / SkipTable.ThinkStepMs);
        Assert.InRange(skip - (10 * (thinkMs % 10)), -20, 10);
        Assert.InRange(Table.Value.MeanMs(row, skip), 0.8, 3.5);
        Assert.InRange(Table.Value.MeanMs(row, 0), 10.8 - (thinkMs % 10) - 4, 12);
    }

    [Fact]
    public void A_traditional_commit_loses_a_revolution_for_each_write_and_the_others_approach_the_null_journal()
    {
        var result = Lab.Run(
            "journal",
            "drive=exos-x24",
            "journal_drive=own",
            "transactions=1000",
            "branches=1",
            "journal_mib=8",
            "probes=1"
        );
        var seconds = result.Column("logs", "cached_s");
        var writeMs = result.Column("logs", "write_ms");

        // The pause before a write, 1 ms and 0.1 ms by turns, is part of the revolution.
        Lab.AssertClose((60_000.0 / 7200) - 0.55, writeMs[0], 0.02);
        Assert.Equal(seconds.OrderDescending(), seconds);
        Assert.InRange(seconds[1]!.Value - seconds[3]!.Value, 0, 0.1 * (seconds[0]!.Value - seconds[3]!.Value));
        Assert.Equal(0, result.Value("lost_transactions"));
        Assert.All(result.Column("logs", "recovered")[..3], count => Assert.True(count > 0));
    }

    [Fact]
    public void A_database_that_does_not_fit_is_refused() =>
        Assert.Contains("the drive holds", Lab.Refusal("journal", "branches=200"));

    private static JournalRegion NewRegion() => new(HostDisk.Tagged(Drives.Plain, 1), 0, Sectors);

    private static IJournalDevice Open(LogKind kind, JournalRegion region, bool recovers) =>
        kind == LogKind.Traditional ? new FixedLog(region)
        : recovers ? WriteAheadRegion.Recover(region, Secret, null)
        : new WriteAheadRegion(region, Secret, kind == LogKind.Bark ? Table.Value : null);

    private static List<string> Recover(LogKind kind, byte[] image)
    {
        var region = NewRegion();
        image.CopyTo(region.Content, 0);
        return Journal.Recover(Open(kind, region, recovers: true), Blocks).ConvertAll(Describe);
    }

    private static string Describe(Transaction transaction) =>
        $"{transaction.Sequence}: {string.Join(' ', transaction.Blocks.Select(block => $"{block.Home}={System.IO.Hashing.XxHash3.HashToUInt64(block.Content.Span)}"))}";

    // One in three looks like a descriptor or a commit block of a transaction yet to come.
    private static byte[] Content(RandomSource random, int step)
    {
        long[] words = [.. Enumerable.Range(0, Journal.BlockBytes / 8).Select(_ => random.NextLong(long.MaxValue))];
        if (random.NextInt(3) == 0)
        {
            (words[0], words[1], words[2], words[3]) = (
                Journal.Magic,
                2 + random.NextInt(2),
                (0.75 * step) is var near ? (long)near + random.NextInt(8) : 0,
                1
            );
        }

        return System.Runtime.InteropServices.MemoryMarshal.AsBytes(words.AsSpan()).ToArray();
    }
}
