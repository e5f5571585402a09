using System.IO.Hashing;
using System.Runtime.InteropServices;
using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Journaling;
using StorageLab.FileSystems.Loads;
using StorageLab.Tests.Disks;

namespace StorageLab.Tests.FileSystems;

public sealed class JournalTests
{
    private const int SectorBytes = 512;
    private const int BlockSectors = Journal.BlockBytes / SectorBytes;
    private const int JournalBlocks = 24;
    private const int RegionSectors = JournalBlocks * BlockSectors * WriteAheadRegion.SpaceFactor;
    private const long Secret = 12345;

    private static readonly Lazy<SkipTable> Table = new(() =>
    {
        var run = new JournalRun(Drives.Plain, new TpcB(1), JournalBlocks: 256, Transactions: 1, Seed: 1);
        return run.Probe(64 << 10, repeats: 8);
    });

    [Theory]
    [InlineData(LogKind.Traditional)]
    [InlineData(LogKind.Bark)]
    [InlineData(LogKind.RangeWrites)]
    public void After_a_crash_at_any_write_whole_or_torn_just_the_committed_transactions_come_back(LogKind kind)
    {
        var random = new RandomSource(1, "crashes");
        var region = CreateRegion();
        var crashes = new CrashRecorder(region, random);
        region.OnWrite = crashes.Record;
        var journal = new Journal(CreateLog(kind, region), JournalBlocks)
        {
            Turnaround = () => region.Queue.Clock.NowMs += random.NextDouble(),
        };
        var inLog = new List<string>();

        for (var step = 0; step < 150; step++)
        {
            List<string> inLogBefore = [.. inLog];
            var logged = RandomBlocks(random, step);
            if (journal.HasRoomFor(logged.Count))
            {
                var sequence = journal.Commit(logged);
                inLog.Add(Describe(new Transaction(sequence, logged)));
            }
            else
            {
                journal.Checkpoint();
                inLog.Clear();
            }

            // The last write decides. Before it nothing has changed, and after it everything has. Torn, it may count or
            // not.
            Assert.All(crashes.Images.SkipLast(1), image => Assert.Equal(inLogBefore, Recover(kind, image)));
            Assert.Contains(Recover(kind, crashes.Images[^1]), new[] { inLogBefore, inLog });
            Assert.Equal(inLog, Recover(kind, region.Content));
            crashes.Images.Clear();
        }

        Assert.InRange(crashes.Laps, 8, int.MaxValue);
    }

    [Fact]
    public void A_recovered_region_goes_on_without_losing_blocks_and_logged_content_cannot_pass_for_a_label()
    {
        const int MaxWriteBlocks = 6;
        var random = new RandomSource(2, "again");
        var forged = ForgeRegionContent(random);
        var region = CreateRegion();
        var device = new WriteAheadRegion(region, Secret, table: null);
        var expected = new byte[JournalBlocks * Journal.BlockBytes];

        for (var step = 0; step < 400; step++)
        {
            var block = random.NextInt(JournalBlocks - MaxWriteBlocks + 1);
            var count = 1 + random.NextInt(MaxWriteBlocks);
            var sourceSector = random.NextInt(RegionSectors - (MaxWriteBlocks * BlockSectors));
            var data = forged.AsSpan(sourceSector * SectorBytes, count * Journal.BlockBytes);

            device.Write(block, data);
            data.CopyTo(expected.AsSpan(block * Journal.BlockBytes));
            if (step % 7 == 0)
            {
                var table = step % 2 == 0 ? Table.Value : null;
                device = WriteAheadRegion.Recover(region, Secret, table);
            }

            AssertHolds(expected, device);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(26.2)]
    public void Bark_learns_to_skip_what_passes_under_the_head_while_the_host_thinks(double thinkMs)
    {
        const double RevolutionMs = 10;
        const double SectorsPerMs = 10;
        const double TransferMs = 0.8;
        var turnedMs = thinkMs % RevolutionMs;
        var row = (int)Math.Round(thinkMs / SkipTable.ThinkStepMs);

        var skip = Table.Value.Ranked(thinkMs)[0];

        // A skip onto the next track also crosses its skew of 10 or 20 sectors.
        Assert.InRange(skip - (SectorsPerMs * turnedMs), -20, 10);
        Assert.InRange(Table.Value.MeanMs(row, skip), TransferMs, 3.5);
        Assert.InRange(Table.Value.MeanMs(row, 0), RevolutionMs + TransferMs - turnedMs - 4, 12);
    }

    [Fact]
    public void A_traditional_commit_loses_a_revolution_for_each_write_and_the_others_approach_the_null_journal()
    {
        // The table of logs has each kind of log in a fixed row.
        const int Traditional = 0;
        const int Bark = 1;
        const int Null = 3;

        var result = Lab.Run(
            "journal",
            "drive=exos-x24",
            "journal_drive=own",
            "transactions=1000",
            "branches=1",
            "journal_mib=8",
            "probes=1"
        );

        // The pause before a write, 1 ms and 0.1 ms by turns, is part of the revolution.
        const double RevolutionMs = 60_000.0 / 7200;
        const double MeanPauseMs = 0.55;
        Lab.AssertClose(RevolutionMs - MeanPauseMs, result.Column("logs", "write_ms")[Traditional], 0.02);

        var seconds = result.Column("logs", "cached_s");
        var traditionalOverhead = seconds[Traditional]!.Value - seconds[Null]!.Value;
        var barkOverhead = seconds[Bark]!.Value - seconds[Null]!.Value;
        Assert.Equal(seconds.OrderDescending(), seconds);
        Assert.InRange(barkOverhead, 0, 0.1 * traditionalOverhead);
        Assert.Equal(0, result.Value("lost_transactions"));
        Assert.All(result.Column("logs", "recovered")[..Null], count => Assert.True(count > 0));
    }

    [Fact]
    public void A_database_that_does_not_fit_is_refused() =>
        Assert.Contains("the drive holds", Lab.Refusal("journal", "branches=200"));

    private static JournalRegion CreateRegion() => new(HostDisk.Tagged(Drives.Plain, depth: 1), 0, RegionSectors);

    private static IJournalDevice CreateLog(LogKind kind, JournalRegion region) =>
        kind switch
        {
            LogKind.Traditional => new FixedLog(region),
            LogKind.Bark => new WriteAheadRegion(region, Secret, Table.Value),
            _ => new WriteAheadRegion(region, Secret, table: null),
        };

    /// <summary>Describes each transaction that recovery finds in an image of the region.</summary>
    private static List<string> Recover(LogKind kind, byte[] image)
    {
        var region = CreateRegion();
        image.CopyTo(region.Content, 0);
        IJournalDevice log =
            kind == LogKind.Traditional ? new FixedLog(region) : WriteAheadRegion.Recover(region, Secret, table: null);
        return Journal.Recover(log, JournalBlocks).ConvertAll(Describe);
    }

    private static string Describe(Transaction transaction)
    {
        var blocks = transaction.Blocks.Select(block => $"{block.Home}={XxHash3.HashToUInt64(block.Content.Span)}");
        return $"{transaction.Sequence}: {string.Join(' ', blocks)}";
    }

    private static void AssertHolds(byte[] expected, WriteAheadRegion device)
    {
        for (var block = 0; block < JournalBlocks; block++)
        {
            var expectedBlock = expected.AsSpan(block * Journal.BlockBytes, Journal.BlockBytes);
            Assert.True(device.Read(block).SequenceEqual(expectedBlock), $"Block {block} differs.");
        }
    }

    /// <summary>Returns the content of a region with another secret, whose labels have high sequence numbers.</summary>
    private static byte[] ForgeRegionContent(RandomSource random)
    {
        var region = CreateRegion();
        var forger = new WriteAheadRegion(region, Secret + 1, table: null);
        for (var step = 0; step < 3000; step++)
        {
            forger.Write(0, RandomContent(random, step));
        }

        return region.Content;
    }

    private static List<LoggedBlock> RandomBlocks(RandomSource random, int step)
    {
        var count = 1 + random.NextInt(7);
        var blocks = new List<LoggedBlock>();
        for (var index = 0; index < count; index++)
        {
            var home = random.NextInt(1000);
            blocks.Add(new LoggedBlock(home, RandomContent(random, step)));
        }

        return blocks;
    }

    // One block in three looks like a descriptor or a commit block of a transaction that is yet to come.
    private static byte[] RandomContent(RandomSource random, int step)
    {
        var content = new byte[Journal.BlockBytes];
        foreach (ref var word in MemoryMarshal.Cast<byte, long>(content.AsSpan()))
        {
            word = random.NextLong(long.MaxValue);
        }

        if (random.NextInt(3) == 0)
        {
            var kind = random.NextInt(2) == 0 ? JournalBlockKind.Descriptor : JournalBlockKind.Commit;
            var sequence = (long)(0.75 * step) + random.NextInt(8);
            JournalFormat.WriteHeader(content, new JournalHeader(kind, sequence, Value: 1));
        }

        return content;
    }

    /// <summary>
    /// Keeps two images of the region for each write: as it is before the write, and with the write torn.
    /// </summary>
    private sealed class CrashRecorder(JournalRegion region, RandomSource random)
    {
        private int lastSector;

        public List<byte[]> Images { get; } = [];

        /// <summary>The number of times that the writes have gone back to an earlier sector.</summary>
        public int Laps { get; private set; }

        public void Record(int sector, ReadOnlySpan<byte> data)
        {
            Images.Add([.. region.Content]);
            Images.Add(Tear(sector, data));
            if (sector < lastSector)
            {
                Laps++;
            }

            lastSector = sector;
        }

        /// <summary>Returns the region with a random choice of the write's sectors written, but never all.</summary>
        private byte[] Tear(int firstSector, ReadOnlySpan<byte> data)
        {
            var image = region.Content.ToArray();
            var sectors = data.Length / SectorBytes;
            var alwaysLost = random.NextInt(sectors);
            for (var index = 0; index < sectors; index++)
            {
                if (index != alwaysLost && random.NextInt(4) > 0)
                {
                    var destination = image.AsSpan((firstSector + index) * SectorBytes);
                    data.Slice(index * SectorBytes, SectorBytes).CopyTo(destination);
                }
            }

            return image;
        }
    }
}
