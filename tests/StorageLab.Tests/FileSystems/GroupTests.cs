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
    private static readonly GroupLayout Small = new(0, 24 << 20, 4096, 1024);

    [Theory]
    [InlineData("ffs")]
    [InlineData("AtOnce")]
    [InlineData("Delayed")]
    [InlineData("ByDrive")]
    public void Bitmaps_agree_with_inodes_and_sizes_with_a_model_after_any_calls(string kind) =>
        Assert.All(Enumerable.Range(1, 6), seed =>
        {
            var random = new RandomSource(seed, "calls");
            var sizes = new Dictionary<string, long>();
            var files = kind == "ffs" ? Ffs() : Ext2(Enum.Parse<AllocationMode>(kind), cacheBytes: 1 << 20);
            files.Occupy(0.1 * seed, random);
            var empty = files.AvailableBytes;
            string Path() => $"/top/d{random.NextInt(4)}/f{random.NextInt(15)}";
            for (var step = 0; step < 1500; step++)
            {
                var path = Path();
                var bytes = 1 + (long)Math.Pow(150_000, random.NextDouble());
                var target = Path();
                var exists = sizes.ContainsKey(path);
                var size = sizes.GetValueOrDefault(path);
                var call = random.NextInt(12) switch
                {
                    < 5 => new FileCall(
                        CallKind.Write,
                        path,
                        random.NextInt(40) == 0 ? 5_000_000_000
                            : random.NextInt(2) == 0 ? size
                            : random.NextLong(size + 9000),
                        bytes
                    )
                    {
                        Process = random.NextInt(40),
                    },
                    < 7 => new FileCall(CallKind.Read, path, random.NextLong(size + 1), bytes),
                    < 9 => new FileCall(CallKind.Remove, path),
                    9 => new FileCall(CallKind.Truncate, path, 0, bytes),
                    10 => new FileCall(CallKind.Rename, path) { Target = target },
                    _ => new FileCall(random.NextInt(9) == 0 ? CallKind.Remount : CallKind.Stat, path),
                };
                files.Perform(call);
                _ = call.Kind switch
                {
                    CallKind.Write => sizes[path] = Math.Max(size, call.Offset + bytes),
                    CallKind.Truncate when exists => sizes[path] = bytes,
                    CallKind.Rename when sizes.Remove(path) => sizes[target] = size,
                    _ => call.Kind == CallKind.Remove && sizes.Remove(path) ? 0 : 1,
                };
                Assert.Empty(step % 250 == 0 ? files.Inconsistencies() : []);
            }

            Assert.Equal(sizes.OrderBy(file => file.Key), files.Files.ToDictionary().OrderBy(file => file.Key));
            files.Time([new FileCall(CallKind.Remove, "top")]);
            Assert.Empty(files.Inconsistencies());
            Assert.Equal((empty, 0), (files.AvailableBytes, files.Volume.Cache.DirtyBlocks));
        });

    [Fact]
    public void The_check_finds_a_lost_block_a_shared_one_and_a_lost_inode()
    {
        var files = Ext2(AllocationMode.AtOnce);
        files.Time(FileLoads.SmallFiles(2, 4096, 1));
        files.Names.Find("small/f0")!.Blocks[0] = files.Names.Find("small/f1")!.Blocks[0];
        files.Volume.Space.TakeInode(1, isDirectory: false);
        Assert.All(["another's too", "wrong for block", "wrong for inode"], fault =>
            Lab.AssertAny(files.Inconsistencies(), fault)
        );
    }

    [Theory]
    [InlineData(AllocationMode.AtOnce)]
    [InlineData(AllocationMode.ByDrive)]
    public void A_file_system_fills_to_its_last_blocks_and_then_says_so(AllocationMode placement)
    {
        var files = Ext2(placement);
        files.Occupy(0.5, new RandomSource(1, "full"));
        Assert.Contains(
            "does not fit",
            Assert.Throws<InputException>(() => files.Time(FileLoads.Untar(3000, 1))).Message
        );
        Assert.InRange(files.AvailableBytes, 0, 4096);
    }

    [Fact]
    public void Range_writes_keep_files_whole_and_in_the_mini_groups_of_classic_ext2()
    {
        IEnumerable<int> MiniGroups(AllocationMode placement, int processes, int bytes)
        {
            var files = Ext2(placement, Small with { Bytes = 256 << 20, GroupBlocks = 32_768 });
            files.Time(FileLoads.SmallFiles(160, bytes, processes));
            Assert.All(files.Files, file => Assert.Single(files.Extents(file.Path)));
            return files.Files.Select(file =>
                Ext2Policy.MiniGroupOf(files.Layout, (int)(files.Extents(file.Path)[0].Sector / 8))
            );
        }

        Assert.Equal(
            Enumerable.Range(0, 160).Select(file => 16 + (file % 16)),
            MiniGroups(AllocationMode.AtOnce, 160, 4096)
        );
        Assert.Equal(MiniGroups(AllocationMode.AtOnce, 160, 4096), MiniGroups(AllocationMode.ByDrive, 160, 4096));
        Assert.Equal(MiniGroups(AllocationMode.AtOnce, 1, 12_000), MiniGroups(AllocationMode.ByDrive, 1, 12_000));
    }

    [Fact]
    public void With_range_writes_an_inode_or_an_indirect_block_is_sent_only_after_its_data_is_safe()
    {
        var files = Ext2(AllocationMode.ByDrive, cacheBytes: 1 << 30);
        var writes = new List<(DiskRequest Request, Service Service)>();
        files.Queue.Served += (in request, in service) => writes.AddRange(request.IsWrite ? [(request, service)] : []);
        files.Time(FileLoads.SmallFiles(100, 60_000, 5));
        Assert.All(files.Files, file =>
        {
            var inode = files.Names.Find(file.Path)!;
            var data = writes.Single(write => write.Request.Block == files.Extents(file.Path)[0].Sector);
            Assert.All([files.Layout.InodeAddress(inode.Number), inode.Indirect![(1, 0)]], address =>
                Assert.True(
                    writes.Single(write => write.Request.Block == 8L * address).Request.ArrivalMs >= data.Service.EndMs
                )
            );
        });
        Assert.Equal(
            16,
            writes.Max(write =>
                writes.Count(other =>
                    other.Request.ArrivalMs <= write.Request.ArrivalMs && other.Service.EndMs > write.Request.ArrivalMs
                )
            )
        );
    }

    [Fact]
    public void Orlov_spreads_top_directories_and_keeps_the_others_with_their_parent()
    {
        var files = Ext2(AllocationMode.AtOnce);
        files.Time(Enumerable.Range(0, 5).Select(top => new FileCall(CallKind.Create, $"t{top}/below/file")));
        Assert.Equal([1, 2, 3, 4, 5], Enumerable.Range(0, 5).Select(top => files.Names.Find($"t{top}")!.Group));
        Assert.Equal(
            [1, 2, 3, 4, 5],
            Enumerable.Range(0, 5).Select(top => files.Names.Find($"t{top}/below/file")!.Group)
        );
    }

    [Fact]
    public void FFS_packs_small_files_into_fragments_leaves_its_gaps_and_moves_on_after_the_direct_blocks()
    {
        var files = Ffs();
        files.Time([
            new FileCall(CallKind.Write, "d/large", 0, 20 * 4096),
            .. Enumerable.Range(0, 4).Select(file => new FileCall(CallKind.Write, $"d/{file}", 0, 1000)),
        ]);
        Assert.Single(Enumerable.Range(0, 4).Select(file => files.Extents($"d/{file}").Single().Sector / 8).Distinct());
        var blocks = files.Extents("d/large").ConvertAll(extent => (int)extent.Sector / 8);
        Assert.Equal(Enumerable.Range(0, 12).Select(block => blocks[0] + (3 * block)), blocks.Take(12));
        Assert.Equal((blocks[0] / 1024) + 1, blocks[^1] / 1024);
    }

    [Theory]
    [InlineData(56)]
    [InlineData(120)]
    public void A_large_write_loses_one_revolution_a_cluster_and_a_read_none(int clusterKib)
    {
        var result = Lab.Run("zone-fill", "runs=3", "step_mb=100", $"cluster_kib={clusterKib}");
        var calculated = result.Column("steps", "calculated_mb_s");
        var writes = result.Column("steps", "write_mb_s");
        var reads = result.Column("steps", "read_mb_s");
        Assert.All(calculated, (rate, step) =>
        {
            Lab.AssertClose(1 / ((1 / rate!.Value) + (60.0 / 5411 / (clusterKib * 1024 / 1e6))), writes[step], 0.02);
            Assert.InRange(reads[step]!.Value / rate.Value, 0.98, 1);
        });

        // The paper's partition runs from 3.24 to 2.06 MB/s.
        Assert.All(calculated, rate => Assert.InRange(rate!.Value, 2.06, 3.24));
        Assert.Equal(90, result.Charts[0].Series[0].Confidence);
    }

    [Fact]
    public void A_drive_without_zones_shows_no_fall()
    {
        var drive = Drives.Json(Drives.Plain with { Cache = StorageLab.Disks.Cache.Typical(Drives.Plain.Geometry) });
        var result = Lab.Run(
            "zone-fill",
            $"drive={drive}",
            "partition_start_sectors=0",
            "file_mb=3",
            "step_mb=1",
            "runs=2"
        );
        Assert.Equal(
            (0, 0),
            (
                Math.Round(result.Value("calculated_drop_percent"), 9),
                Math.Round(result.Value("linear_error_percent"), 9)
            )
        );
    }

    [Fact]
    public void The_cache_drops_the_least_recently_used_clean_block_and_never_a_dirty_one()
    {
        var cache = new BufferCache(8);
        var random = new RandomSource(1, "cache");
        var clean = new List<int>();
        var dirty = new HashSet<int>();
        for (var step = 0; step < 5000; step++)
        {
            var block = random.NextInt(20);
            var action = random.NextInt(5);
            var wasClean = clean.Remove(block);
            if (action < 2)
            {
                Assert.Equal(wasClean || dirty.Contains(block), cache.TryUse(new(1, block), out _));
                clean.AddRange(wasClean ? [block] : []);
                continue;
            }

            Assert.Equal(dirty.Remove(block), cache.Put(new(1, block), isDirty: action == 2));
            (action == 2 ? dirty : (ICollection<int>)clean).Add(block);
            clean.RemoveRange(0, Math.Clamp(clean.Count + dirty.Count - 8, 0, clean.Count));
            Assert.Equal(dirty.Count, cache.DirtyBlocks);
        }
    }

    [Fact]
    public void A_trace_finds_in_place_what_it_reads_without_having_made()
    {
        var (records, report) = Lab.Read(
            Lab.Text(
                "time,file,op,offset,size\n0,a/old,read,4096,4096\n1,a/new,create,0,0\n2,a/new,write,0,100\n3,a/new,read,0,9000\n4,a/log,write,0,50\n5,a/log,read,0,50\n40,b,read,0,1\n"
            )
        );
        var traced = new TraceCalls(report.Files);
        records.ForEach(record => traced.Add(record));
        var files = Ext2(AllocationMode.ByDrive);
        files.SetUp(traced.SetUp);
        Assert.Equal([("/a/old", 8192L), ("/a/log", 0), ("/b", 1)], files.Files);
        files.Time(traced.Calls);
        Assert.Equal([("/a/old", 8192L), ("/a/log", 50), ("/a/new", 100), ("/b", 1)], files.Files);
        Assert.Single(traced.Calls, call => call.Kind == CallKind.Sync);
    }

    [Fact]
    public void A_real_NFS_trace_runs_and_a_block_trace_is_refused()
    {
        Assert.InRange(
            Lab.Run(
                    "ext2-allocation",
                    "workload=trace",
                    "figures=off",
                    $"trace={Prerequisites.SharedData("traces/ellard-nfs.txt")}"
                )
                .Value("classic_s"),
            0.01,
            10
        );
        Assert.Contains(
            "file-level trace",
            Lab.Refusal("ext2-allocation", "workload=trace", "trace=sample-workstation")
        );
    }

    [Fact]
    public void Range_writes_gain_most_where_classic_placement_scatters()
    {
        double Gain(params string[] settings) =>
            Lab.Run("ext2-allocation", ["workload=small_files", "figures=off", .. settings]).Value("gain_percent");
        Assert.InRange(Gain(), -5, 10);
        Assert.InRange(Gain("processes=100"), Gain() + 10, 100);
        Assert.InRange(Gain("fullness=0.8"), Gain() + 5, 100);
    }

    private static GroupFileSystem Ext2(
        AllocationMode placement,
        GroupLayout? layout = null,
        long cacheBytes = 4 << 20
    ) =>
        new(
            HostDisk.Tagged(Drives.Hp, 16),
            layout ?? Small,
            new Ext2Policy(),
            new MountOptions(cacheBytes, 128 << 10) { Allocation = placement }
        );

    private static GroupFileSystem Ffs() =>
        new(
            HostDisk.Elevator(Drives.Hp, 1),
            Small with
            {
                FragmentsPerBlock = 8,
                BitmapBlocks = 1,
            },
            new FfsPolicy(256) { GapBlocks = 2 },
            new MountOptions(1 << 20, 4096) { WritesFullClusters = true, SynchronousNames = true }
        );
}
