using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.Tests.DosFs;

public sealed class ModelTests
{
    [Theory]
    [InlineData(12, 1)]
    [InlineData(12, 2)]
    [InlineData(12, 3)]
    [InlineData(16, 4)]
    [InlineData(32, 5)]
    public void Random_operations_agree_with_a_model_across_remounts_with_other_options(int bits, int seed)
    {
        var device = Disk.Formatted(bits);
        var user = new RandomUser(seed, mostBytes: bits == 12 ? 90_000 : 20_000);
        for (var mount = 0; mount < 12; mount++)
        {
            device.Change(
                volume =>
                {
                    for (var step = 0; step < 150; step++)
                    {
                        user.Act(volume);
                    }

                    Assert.Equal(user.Listing, volume.Root.Listing());
                    Assert.Distinct(volume.Root.Walk().Select(node => node.Number));
                },
                new FatOptions
                {
                    BlockBytes = 512 << (mount % 8),
                    CacheBytes = 20_000,
                    WritesSerials = mount % 2 == 0,
                    WritesExtensions = mount % 3 > 0,
                }
            );
            Assert.Equal(user.Listing, device.Root().Listing());
            Assert.Empty(new Checker(device).Findings);
        }

        Assert.True(bits > 12 || user.Refusals > 0);
        device.AssertSound();
    }

    [Theory]
    [InlineData(12, 1)]
    [InlineData(12, 2)]
    [InlineData(16, 3)]
    [InlineData(32, 4)]
    [InlineData(12, 5)]
    public void A_crash_after_any_write_is_repaired_by_preening_with_all_synced_files_whole(int bits, int seed)
    {
        using var folder = new TempFolder();
        var device = new CrashingDevice(Disk.Formatted(bits), seed);
        var user = new RandomUser(seed, mostBytes: 4000);
        var crashes = 0;
        var volume = new FatVolume(
            device,
            new FatOptions
            {
                BlockBytes = 2048,
                CacheBytes = 8192,
                WritesSerials = seed % 2 == 0,
                SyncsForSpace = false,
            }
        );
        for (var round = 0; round < (bits == 32 ? 8 : 25); round++)
        {
            var synced = user.Model.Where(entry => entry.Value is not null).ToList();
            for (var step = 0; step < 12; step++)
            {
                user.Act(volume);
            }

            // The model replaces the content of a file that changes. One that only moved may be found under either name.
            var unchanged = synced.FindAll(entry => user.Model.ContainsValue(entry.Value) && entry.Value!.Length > 0);
            volume.Sync();
            foreach (var image in device.TakeCrashes())
            {
                var check = new Checker(image);
                Assert.DoesNotContain(check.Findings, finding => finding.Severity > Severity.Damage);
                check.Repair();
                Assert.Empty(new Checker(image).Findings);
                var found = image.Root().Listing();
                Assert.All(unchanged, file =>
                    Assert.Contains(found, line =>
                        user.Model.GetValueOrDefault(file.Key) == file.Value && !found.Any(IsRenamedByRepair)
                            ? line == $"{file.Key} {Disk.Digest(file.Value!)}"
                            : line.EndsWith(Disk.Digest(file.Value!), StringComparison.Ordinal)
                    )
                );
                if (crashes++ % 25 == 0)
                {
                    Disk.AssertPassesFsck(image.Save(folder));
                }
            }

            Assert.Equal(user.Listing, device.Root().Listing());
        }

        Assert.InRange(crashes, 100, int.MaxValue);
    }

    [Fact]
    public void A_crash_while_a_file_replaces_another_leaves_one_of_them_under_the_name()
    {
        var device = new CrashingDevice(Disk.Formatted(12), 1);
        var volume = new FatVolume(device, new FatOptions { WritesSerials = true });
        volume.Add("repository/the index", "old");
        var next = volume.Add("elsewhere/the index.lock", "new!");
        volume.Sync();
        device.TakeCrashes();
        volume.Rename(next, volume.Root.GetPath("repository"), "the index");
        volume.Unmount();
        Assert.Equal(
            [3, 4],
            device
                .TakeCrashes()
                .Select(image =>
                    new Checker(image).Repair() + image.Root().GetPath("repository/the index").Content().Length
                )
                .Distinct()
                .Order()
        );
    }

    [Theory]
    [InlineData(12)]
    [InlineData(32)]
    public void Compaction_leaves_every_file_in_one_piece_and_loses_nothing_in_a_crash(int bits)
    {
        var plain = Disk.Formatted(bits);
        var user = new RandomUser(7, mostBytes: 9000);
        plain.Change(volume => Enumerable.Range(0, 400).ToList().ForEach(_ => user.Act(volume)));
        Assert.Contains(plain.Root().Walk(), node => node.Extents.Count() > 1);
        var device = new CrashingDevice(plain, 1) { Every = bits == 12 ? 3 : 40 };
        device.Change(volume => Assert.Equal(0, new Mover(volume).Compact()));
        device.AssertSound();
        var extents = device.Root().Walk().SelectMany(node => node.Extents).Order().ToList();
        Assert.All(extents.Zip(extents.Skip(1)), pair =>
            Assert.Equal(pair.First.Offset + pair.First.Bytes, pair.Second.Offset)
        );
        Assert.InRange(device.Root().Walk().Skip(1).Count(node => node.Extents.Count() > 1), 0, bits == 12 ? 0 : 5);
        Assert.All(device.TakeCrashes().Append(plain), image =>
        {
            new Checker(image).Repair();
            Assert.Equal(
                user.Listing,
                image.Root().Listing().Where(line => !line.StartsWith("/FOUND.", StringComparison.Ordinal))
            );
        });
    }

    [Theory]
    [InlineData(12)]
    [InlineData(16)]
    [InlineData(32)]
    public void Any_damage_gives_an_error_or_a_repair_that_fsck_fat_accepts(int bits)
    {
        using var folder = new TempFolder();
        var sound = Disk.Formatted(bits);
        var user = new RandomUser(3, mostBytes: 3000);
        var random = new RandomSource(bits, "damage");
        sound.Change(volume => Enumerable.Range(0, 200).ToList().ForEach(_ => user.Act(volume)));
        var layout = FatLayout.Read(sound);
        (long Offset, long Bytes)[] targets =
        [
            (layout.FatOffset(0), 400),
            (layout.FatOffset(0), 400),
            (layout.RootOffset, 1024),
            .. sound
                .Root()
                .Walk()
                .Where(node => node.Kind == NodeKind.Directory)
                .SelectMany(node => node.Extents)
                .Take(8),
        ];
        for (var round = 0; round < (bits == 32 ? 40 : 150); round++)
        {
            var image = sound.Copy();
            for (var hits = 1 + random.NextInt(30); hits > 0; hits--)
            {
                var (offset, bytes) = round % 10 == 0 && hits == 1 ? (0, 64) : targets[random.NextInt(targets.Length)];
                image.Write(
                    offset + random.NextLong(bytes),
                    [(byte)(random.NextInt(3) == 0 ? random.NextInt(40) : random.NextInt(256))]
                );
            }

            AssertNoCrash(() => image.Root().Listing());
            if (round % 10 == 0)
            {
                AssertNoCrash(() => new Checker(image).Repair());
                continue;
            }

            new Checker(image).Repair();
            Assert.Empty(new Checker(image).Findings);
            Assert.NotEmpty(image.Root().Listing());
            Disk.Tool("fsck.fat", "-n", image.Save(folder));
        }
    }

    private static void AssertNoCrash(Func<object> work) =>
        Assert.Null(Record.Exception(work) is { } fault and not InputException ? fault.ToString() : null);

    private static bool IsRenamedByRepair(string line) => line.Contains("/FSK", StringComparison.Ordinal);

    /// <summary>After each write it keeps two crashes: one with every write so far, and one in which only some of those since the last flush arrived.</summary>
    private sealed class CrashingDevice(MemoryDevice current, int seed) : IBlockDevice
    {
        private readonly RandomSource random = new(seed, "crashes");
        private readonly List<(long Offset, byte[] Bytes)> unflushed = [];
        private List<MemoryDevice> crashes = [];
        private MemoryDevice flushed = current.Copy();
        private int writes;

        public int Every { get; init; } = 1;

        public long Length => current.Length;

        public List<MemoryDevice> TakeCrashes() => Interlocked.Exchange(ref crashes, []);

        public void Read(long offset, Span<byte> buffer) => current.Read(offset, buffer);

        public void Write(long offset, ReadOnlySpan<byte> data)
        {
            current.Write(offset, data);
            unflushed.AddRange(data.ToArray().Chunk(512).Select((sector, index) => (offset + (512 * index), sector)));
            if (writes++ % Every == 0)
            {
                crashes.AddRange(current.Copy(), flushed.Copy());
                unflushed
                    .FindAll(_ => random.NextInt(2) == 0)
                    .ForEach(write => crashes[^1].Write(write.Offset, write.Bytes));
            }
        }

        public void Flush()
        {
            flushed = current.Copy();
            unflushed.Clear();
        }
    }
}
