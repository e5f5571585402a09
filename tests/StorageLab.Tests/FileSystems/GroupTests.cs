using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Disks.Simulation;
using StorageLab.FileSystems.Groups;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;
using StorageLab.Tests.Disks;

namespace StorageLab.Tests.FileSystems;

public sealed class GroupTests
{
    private const int BlockBytes = 4096;
    private const int BlockSectors = 8;
    private const int QueueDepth = 16;

    private static readonly GroupLayout Small = new(FirstSector: 0, Bytes: 24 << 20, BlockBytes, GroupBlocks: 1024);

    [Theory]
    [InlineData("ffs")]
    [InlineData("AtOnce")]
    [InlineData("Delayed")]
    [InlineData("ByDrive")]
    public void Bitmaps_agree_with_inodes_and_sizes_with_a_model_after_any_calls(string kind) =>
        Assert.All(Enumerable.Range(1, 6), seed => AssertSurvivesRandomCalls(kind, seed));

    [Fact]
    public void The_check_finds_a_lost_block_a_shared_one_and_a_lost_inode()
    {
        var files = CreateExt2(AllocationMode.AtOnce);
        files.Time(FileLoads.SmallFiles(2, BlockBytes, processes: 1));
        var first = files.Tree.Find("small/f0")!;
        var second = files.Tree.Find("small/f1")!;
        first.Addresses[0] = second.Addresses[0];
        files.Volume.Space.TakeInode(group: 1, isDirectory: false);

        var faults = files.Inconsistencies().ToList();

        Lab.AssertAny(faults, "another's too");
        Lab.AssertAny(faults, "wrong for block");
        Lab.AssertAny(faults, "wrong for inode");
    }

    [Theory]
    [InlineData(AllocationMode.AtOnce)]
    [InlineData(AllocationMode.ByDrive)]
    public void A_file_system_fills_to_its_last_blocks_and_then_says_so(AllocationMode allocation)
    {
        var files = CreateExt2(allocation);
        files.Occupy(0.5, new RandomSource(1, "full"));

        var error = Assert.Throws<InputException>(() => files.Time(FileLoads.Untar(3000, seed: 1)));

        Assert.Contains("does not fit", error.Message);
        Assert.InRange(files.AvailableBytes, 0, BlockBytes);
    }

    [Fact]
    public void Range_writes_keep_files_whole_and_in_the_mini_groups_of_classic_ext2()
    {
        const int Files = 160;

        static List<int> WriteAndFindMiniGroups(AllocationMode allocation, int processes, int bytes)
        {
            var files = CreateExt2(allocation, Small with { Bytes = 256 << 20, GroupBlocks = 32_768 });
            files.Time(FileLoads.SmallFiles(Files, bytes, processes));
            var extents = files.Files.Select(file => Assert.Single(files.Extents(file.Path)));
            return [.. extents.Select(extent => Ext2Policy.MiniGroupOf(files.Layout, BlockAt(extent.Sector)))];
        }

        var classicMany = WriteAndFindMiniGroups(AllocationMode.AtOnce, processes: Files, BlockBytes);
        var rangedMany = WriteAndFindMiniGroups(AllocationMode.ByDrive, processes: Files, BlockBytes);
        var classicOne = WriteAndFindMiniGroups(AllocationMode.AtOnce, processes: 1, bytes: 12_000);
        var rangedOne = WriteAndFindMiniGroups(AllocationMode.ByDrive, processes: 1, bytes: 12_000);

        // The processes take the mini-groups of the second group in turn.
        Assert.Equal(Enumerable.Range(0, Files).Select(file => 16 + (file % 16)), classicMany);
        Assert.Equal(classicMany, rangedMany);
        Assert.Equal(classicOne, rangedOne);
    }

    [Fact]
    public void With_range_writes_an_inode_or_an_indirect_block_is_sent_only_after_its_data_is_safe()
    {
        var files = CreateExt2(AllocationMode.ByDrive, cacheBytes: 1 << 30);
        var writes = RecordWrites(files.Queue);
        ServedWrite WriteAt(long sector) => writes.Single(write => write.Sector == sector);
        int OutstandingAt(double ms) => writes.Count(write => write.SentMs <= ms && write.EndMs > ms);

        files.Time(FileLoads.SmallFiles(100, 60_000, processes: 5));

        foreach (var (path, _) in files.Files)
        {
            var inode = files.Tree.Find(path)!;
            var inodeBlock = files.Layout.InodeAddress(inode.Number);
            var indirectBlock = inode.IndirectAddresses![new IndirectBlock(Level: 1, Index: 0)];
            var dataSafeMs = WriteAt(files.Extents(path)[0].Sector).EndMs;
            Assert.True(WriteAt(inodeBlock * BlockSectors).SentMs >= dataSafeMs);
            Assert.True(WriteAt(indirectBlock * BlockSectors).SentMs >= dataSafeMs);
        }

        Assert.Equal(QueueDepth, writes.Max(write => OutstandingAt(write.SentMs)));
    }

    [Fact]
    public void Orlov_spreads_top_directories_and_keeps_the_others_with_their_parent()
    {
        var files = CreateExt2(AllocationMode.AtOnce);
        string[] tops = ["t0", "t1", "t2", "t3", "t4"];
        int GroupOf(string path) => files.Tree.Find(path)!.Group;

        files.Time(tops.Select(top => new FileCall(CallKind.Create, $"{top}/below/file")));

        Assert.Equal([1, 2, 3, 4, 5], tops.Select(GroupOf));
        Assert.Equal([1, 2, 3, 4, 5], tops.Select(top => GroupOf($"{top}/below/file")));
    }

    [Fact]
    public void FFS_packs_small_files_into_fragments_leaves_its_gaps_and_moves_on_after_the_direct_blocks()
    {
        var files = CreateFfs();
        string[] smallFiles = ["d/0", "d/1", "d/2", "d/3"];
        var smallWrites = smallFiles.Select(path => new FileCall(CallKind.Write, path, 0, 1000));

        files.Time([new FileCall(CallKind.Write, "d/large", 0, 20 * BlockBytes), .. smallWrites]);

        var smallBlocks = smallFiles.Select(path => BlockAt(files.Extents(path).Single().Sector));
        Assert.Single(smallBlocks.Distinct());

        // Each block is followed by a gap of two.
        var largeBlocks = files.Extents("d/large").ConvertAll(extent => BlockAt(extent.Sector));
        var expectedDirect = Enumerable.Range(0, 12).Select(block => largeBlocks[0] + (3 * block));
        Assert.Equal(expectedDirect, largeBlocks.Take(12));

        var firstGroup = largeBlocks[0] / Small.GroupBlocks;
        var lastGroup = largeBlocks[^1] / Small.GroupBlocks;
        Assert.Equal(firstGroup + 1, lastGroup);
    }

    [Fact]
    public void A_trace_finds_in_place_what_it_reads_without_having_made()
    {
        const string Trace = """
            time,file,op,offset,size
            0,a/old,read,4096,4096
            1,a/new,create,0,0
            2,a/new,write,0,100
            3,a/new,read,0,9000
            4,a/log,write,0,50
            5,a/log,read,0,50
            40,b,read,0,1

            """;
        var (records, report) = Lab.Read(Lab.Text(Trace));
        var traced = new TraceCalls(report.Files);
        records.ForEach(record => traced.Add(record));
        var files = CreateExt2(AllocationMode.ByDrive);

        files.SetUp(traced.SetUp);
        var filesBefore = files.Files.ToList();
        files.Time(traced.Calls);

        Assert.Equal([("/a/old", 8192L), ("/a/log", 0), ("/b", 1)], filesBefore);
        Assert.Equal([("/a/old", 8192L), ("/a/log", 50), ("/a/new", 100), ("/b", 1)], files.Files);
        Assert.Single(traced.Calls, call => call.Kind == CallKind.Sync);
    }

    private static void AssertSurvivesRandomCalls(string kind, int seed)
    {
        var random = new RandomSource(seed, "calls");
        var files = kind == "ffs" ? CreateFfs() : CreateExt2(Enum.Parse<AllocationMode>(kind), cacheBytes: 1 << 20);
        files.Occupy(0.1 * seed, random);
        var availableWhenEmpty = files.AvailableBytes;
        var calls = new RandomFileCalls(random);

        for (var step = 0; step < 1500; step++)
        {
            files.Perform(calls.Next());
            if (step % 250 == 0)
            {
                Assert.Empty(files.Inconsistencies());
            }
        }

        var sizes = files.Files.ToDictionary();
        Assert.Equal(calls.ExpectedSizes.OrderBy(file => file.Key), sizes.OrderBy(file => file.Key));

        files.Time([new FileCall(CallKind.Remove, "top")]);

        Assert.Empty(files.Inconsistencies());
        Assert.Equal(availableWhenEmpty, files.AvailableBytes);
        Assert.Equal(0, files.Volume.Cache.DirtyBlocks);
    }

    private static int BlockAt(long sector) => (int)(sector / BlockSectors);

    /// <summary>Returns a list to which each write is added as the drive serves it.</summary>
    private static List<ServedWrite> RecordWrites(HostDisk queue)
    {
        var writes = new List<ServedWrite>();
        queue.Served += (in DiskRequest request, in Service service) =>
        {
            if (request.IsWrite)
            {
                writes.Add(new ServedWrite(request.Block, request.ArrivalMs, service.EndMs));
            }
        };
        return writes;
    }

    private static GroupFileSystem CreateExt2(
        AllocationMode allocation,
        GroupLayout? layout = null,
        long cacheBytes = 4 << 20
    )
    {
        var options = new MountOptions(cacheBytes, ClusterBytes: 128 << 10) { Allocation = allocation };
        return new(HostDisk.Tagged(Drives.Hp, QueueDepth), layout ?? Small, new Ext2Policy(), options);
    }

    private static GroupFileSystem CreateFfs()
    {
        var layout = Small with { FragmentsPerBlock = 8, BitmapBlocks = 1 };
        var policy = new FfsPolicy(SectionBlocks: 256) { GapBlocks = 2 };
        var options = new MountOptions(CacheBytes: 1 << 20, ClusterBytes: BlockBytes)
        {
            WritesFullClusters = true,
            SynchronousNames = true,
        };
        return new(HostDisk.Elevator(Drives.Hp, turnaroundMs: 1), layout, policy, options);
    }

    private sealed record ServedWrite(long Sector, double SentMs, double EndMs);
}
