using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;
using StorageLab.DosFs.Tools;

namespace StorageLab.Tests.DosFs;

public sealed class VolumeTests
{
    [Fact]
    public void The_free_count_of_FAT32_is_never_trusted_and_never_left_stale()
    {
        var device = Disk.Formatted(32);
        var free = Images.MountReadOnly(device).FreeBytes;
        device.Write(512 + 488, [5, 0, 0, 0]);
        Lab.AssertAny(new Checker(device).Findings.Select(finding => finding.Problem), "count of free clusters");
        device.Change(volume => volume.Add("file", new string('x', 5000)));
        Assert.Equal((free / 512) - 10, BitConverter.ToUInt32(device.Read(512 + 488, 4)));
        device.AssertSound();
    }

    [Theory]
    [InlineData(12)]
    [InlineData(32)]
    public void A_moved_directory_points_to_its_new_parent_and_its_dots_have_no_long_names(int bits)
    {
        var device = Disk.Formatted(bits);
        foreach (var parent in new[] { "first parent", "second", "" })
        {
            device.Change(volume =>
                volume.Rename(
                    volume.Root.Walk().FirstOrDefault(node => node.Name == "a child")
                        ?? volume.Create(volume.Root, "a child", Disk.AFolder),
                    volume.CreateDirectories(parent, Disk.AFolder),
                    "a child"
                )
            );
            var slots = device.Read(device.Root().GetPath($"{parent}/a child").Extents.Single().Offset, 64);
            Assert.Equal((1, 2), (new Slot(slots.AsSpan(0, 32)).Dots, new Slot(slots.AsSpan(32)).Dots));
            Assert.Equal(
                parent == "" ? 0 : ((FatNode)device.Root().GetPath(parent)).FirstCluster,
                new Slot(slots.AsSpan(32)).Cluster(FatLayout.Read(device))
            );
            device.AssertSound();
        }
    }

    [Fact]
    public void Dot_entries_that_another_library_gave_long_names_are_read_past_and_repaired()
    {
        var device = Disk.Formatted(12);
        device.Change(volume => volume.Add("dir/FILE", "text"));
        var at = device.Root().GetPath("dir").Extents.Single().Offset;
        var old = device.Read(at, 96);
        var slots = new byte[160];
        LongName.Write(slots.AsSpan(0, 32), ".", ShortName.Checksum(old.AsSpan(0, 11)));
        old.AsSpan(0, 32).CopyTo(slots.AsSpan(32));
        LongName.Write(slots.AsSpan(64, 32), "..", ShortName.Checksum(old.AsSpan(32, 11)));
        old.AsSpan(32).CopyTo(slots.AsSpan(96));
        device.Write(at, slots);
        Assert.Equal(["FILE"], device.Root().GetPath("dir").Children.Select(child => child.Name));
        new Checker(device).Repair();
        Assert.Equal(4, device.Root().GetPath("dir/FILE").Size);
        device.AssertSound();
    }

    [Fact]
    public void A_name_that_differs_only_in_case_finds_the_file_and_never_replaces_it() =>
        Disk.Formatted(12)
            .Change(volume =>
            {
                var file = volume.Add("Grüße.txt", "kept");
                var other = volume.Add("other");
                Assert.Same(file, volume.Root.Find("GRÜßE.TXT"));
                Assert.Contains(
                    "differ only in case",
                    Assert.Throws<VolumeException>(() => volume.Add("grÜße.TXT")).Message
                );
                Disk.AssertRefused(Refusal.Exists, () => volume.Rename(other, volume.Root, "grüße.txt"));
                volume.Rename(file, volume.Root, "grüße.txt");
                Assert.Equal(
                    [("grüße.txt", 4L), ("other", 0)],
                    volume.Root.Children.Select(child => (child.Name, child.Size)).Order()
                );
            });

    [Theory]
    [InlineData(NameTranslation.Dos, "readme.txt", "README  TXT", 0x18, "readme.txt", "readme.txt", "README  TXT")]
    [InlineData(NameTranslation.Dos, "README.txt", "README  TXT", 0x10, "README.txt", "readme.txt", "README  TXT")]
    [InlineData(NameTranslation.Dos, "readme.TXT", "README  TXT", 0x08, "readme.TXT", "readme.txt", "README  TXT")]
    [InlineData(NameTranslation.Lower, "readme.txt", "README  TXT", 0, "README.TXT", "readme.txt", "README  TXT")]
    [InlineData(NameTranslation.Raw, "MAKEFILE123", "MAKEFILE123", 0, "MAKEFILE.123", "makefile.123", "MAKEFILE123")]
    public void A_short_name_takes_one_slot_and_shows_by_its_case_flags_and_the_translation(
        NameTranslation made,
        string name,
        string stored,
        byte flags,
        string dos,
        string lower,
        string raw
    )
    {
        var device = Disk.Formatted(12);
        device.Change(volume => volume.Add(name), new FatOptions { Names = made });
        var slot = device.Read(FatLayout.Read(device).RootOffset, 32);
        Assert.Equal((stored, flags), (System.Text.Encoding.ASCII.GetString(slot, 0, 11), slot[12]));
        Assert.Equal(
            [dos, lower, raw],
            Enum.GetValues<NameTranslation>()
                .Select(names => device.Root(new FatOptions { Names = names }).Children.Single().Name)
        );
        device.AssertSound();
    }

    [Theory]
    [InlineData(0u, "1980-01-01 00:00:00")]
    [InlineData(uint.MaxValue, "2107-12-31 23:59:58")]
    [InlineData(0x2A5F_C000u, "2001-02-28 23:00:00")]
    public void An_invalid_stamp_reads_as_the_nearest_valid_time(uint stamp, string expected)
    {
        var device = Disk.Formatted(12);
        device.Change(volume => volume.Add("FILE", "text"));
        device.Write(FatLayout.Read(device).RootOffset + 22, BitConverter.GetBytes(stamp));
        Assert.Equal(
            expected,
            device.Root().Children[0].ModifiedUtc.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", null)
        );
        Assert.Equal(
            (0x0021_0000u, 0xFF9F_BF7Du),
            (DosTime.Encode(DateTime.UnixEpoch), DosTime.Encode(DateTime.MaxValue))
        );
    }

    [Fact]
    public void Remnants_after_the_end_of_a_directory_never_come_back_and_a_removal_leaves_none()
    {
        var device = Disk.Formatted(12);
        device.Change(volume =>
            Array.ForEach(["FIRST", "GONE", "a remnant with a long name"], name => volume.Add(name))
        );
        var root = FatLayout.Read(device).RootOffset;
        device.Write(root + 32, [0]);
        Lab.AssertAny(new Checker(device).Findings.Select(finding => finding.Problem), "after the directory's end");
        device.Change(volume => volume.Add("the new last one"));
        Assert.Equal(["FIRST", "the new last one"], device.Root().Children.Select(child => child.Name));
        device.Change(volume => volume.Remove(volume.Root.Children[1]));
        Assert.Equal(
            [(byte)'F', 0xE5, 0xE5, 0xE5, 0, 0],
            Enumerable.Range(0, 6).Select(slot => device.Read(root + (32 * slot), 1)[0])
        );
        device.AssertSound();
    }

    [Fact]
    public void A_full_root_or_disk_refuses_and_takes_more_once_something_is_removed()
    {
        var device = Disk.Formatted(12);
        device.Change(volume =>
        {
            Enumerable.Range(0, 64).ToList().ForEach(number => volume.Add($"F{number}"));
            Assert.Contains(
                "root directory has 64 slots",
                Assert.Throws<VolumeException>(() => volume.Add("MORE")).Message
            );
            var file = volume.Root.Children[0];
            Disk.AssertRefused(Refusal.NoSpace, () => volume.SetLength(file, volume.UsableBytes + 1));
            Disk.AssertRefused(Refusal.TooLarge, () => volume.Write(file, 1L << 32, [1]));
            volume.SetLength(file, volume.UsableBytes);
            volume.Sync();
            volume.Remove(volume.Root.Children[1]);
            Disk.AssertRefused(Refusal.NoSpace, () => volume.Create(volume.Root, "DIR", Disk.AFolder));
            volume.Remove(file);
            volume.SetLength(volume.Add("LAST"), volume.UsableBytes);
            Assert.Equal((63, 0), (volume.Root.Children.Count, volume.UsableBytes));
        });
        device.AssertSound();
    }

    [Fact]
    public void Attributes_are_stored_as_valid_stamps_and_real_stamps_are_rarely_taken_for_them()
    {
        var random = new RandomSource(1, "attributes");
        var mistaken = 0;
        for (var round = 0; round < 20_000; round++)
        {
            var attributes =
                round == 0
                    ? new(NodeKind.Socket, 0xFFF, 65_535, 65_535)
                    : new UnixAttributes(
                        (NodeKind)random.NextInt(7),
                        random.NextInt(4096),
                        (uint)random.NextInt(65_536),
                        (uint)random.NextInt(65_536)
                    );
            var slot = new Slot(new byte[32])
            {
                Flags = attributes.Kind == NodeKind.Directory ? EntryFlags.Directory : 0,
            };
            UnixExtension.Write(slot, attributes);
            Assert.Equal(attributes, UnixExtension.Read(slot));
            var created = BitConverter.ToUInt32(slot.All[14..]);
            var accessed = (uint)BitConverter.ToUInt16(slot.All[18..]) << 16;
            Assert.All([created, accessed], stamp =>
                Assert.Equal(stamp, DosTime.Encode(DosTime.Decode(stamp, TimeZoneInfo.Utc)))
            );
            Assert.True(slot.All[13] < 200 && slot.All[12] == 0 && slot.All[20..22] is [0, 0]);

            // As if a driver had set the date of access, and kept the mark.
            BitConverter.TryWriteBytes(
                slot.All[18..],
                (ushort)(DosTime.Encode(new DateTime(2020, 1, 1).AddDays(random.NextInt(4000))) >> 16)
            );
            mistaken += UnixExtension.Read(slot) is null ? 0 : 1;
        }

        Assert.InRange(mistaken, 0, 20_000 / 127);
    }

    [Fact]
    public void Links_devices_and_the_mode_mask_work_until_the_extensions_are_stripped()
    {
        var device = Disk.Formatted(12);
        device.Change(volume =>
        {
            volume.CreateLink(volume.Root, "link", "../där");
            volume.CreateDevice(volume.Root, "disk", new(NodeKind.BlockDevice, 0b110_110_000), 259, 70_000);
            volume.SetAttributes(volume.Add("su", "code"), new(NodeKind.File, 0b100_111_101_101, 0, 3));
            Assert.Contains(
                "ids up to 65535",
                Assert
                    .Throws<VolumeException>(() =>
                        volume.SetAttributes(volume.Root.GetPath("su"), Disk.AFile with { Owner = 65_536 })
                    )
                    .Message
            );
        });
        var root = device.Root(new FatOptions { ModeMask = 0b110_110_110 });
        Assert.Equal(
            ("../där", (259u, 70_000u), "-rw-r--r--"),
            (root.GetPath("link").LinkTarget, root.GetPath("disk").Device, root.GetPath("su").Attributes.ToLetters())
        );
        var before = root.Listing();
        new Checker(device, stripsExtensions: true).Repair();
        Assert.Equal(before, device.Root().Listing());
        Assert.All(device.Root().Children, node =>
            Assert.Equal((NodeKind.File, false), (node.Kind, node.HasOwnAttributes))
        );
        device.Change(
            volume => Disk.AssertRefused(Refusal.NotPermitted, () => volume.CreateLink(volume.Root, "other", "x")),
            new FatOptions { WritesExtensions = false }
        );
        device.AssertSound();
    }

    [Fact]
    public void An_inode_number_outlasts_writes_renames_and_remounts_and_is_stale_after_removal()
    {
        var device = Disk.Formatted(16);
        var options = new FatOptions { WritesSerials = true };
        var numbers = new List<long>();
        device.Change(volume => volume.Add("old/by cluster", "x"));
        device.Change(
            volume =>
            {
                Node[] nodes =
                [
                    volume.Root.GetPath("old/by cluster"),
                    volume.Add("new/stays empty"),
                    volume.Add("new/written"),
                    volume.Root.GetPath("new"),
                    volume.Add("removed"),
                ];
                numbers.AddRange(nodes.Select(node => node.Number));
                volume.Sync();
                volume.SetLength(nodes[0], 0);
                Array.ForEach([nodes[0], nodes[2]], file => volume.Write(file, 0, new byte[3000]));
                Array.ForEach(nodes[..4], node => volume.Rename(node, volume.Root, $"the {node.Name} moved"));
                volume.Remove(nodes[4]);
            },
            options
        );
        var again = new FatVolume(device, options);
        Assert.Equal(
            ["/the by cluster moved", "/the stays empty moved", "/the written moved", "/the new moved", null],
            numbers.Select(number => again.Resolve(number)?.Path)
        );
        device.AssertSound();
    }

    [Fact]
    public void A_removed_file_that_is_held_stays_readable_and_is_freed_on_release() =>
        Disk.Formatted(12)
            .Change(volume =>
            {
                var free = volume.FreeBytes;
                var file = volume.Add("open", "still here");
                volume.Hold(file);
                volume.Remove(file);
                volume.Sync();
                volume.Remove(volume.Add("other", new string('x', 9000)));
                Assert.Equal("still here"u8.ToArray(), file.Content());
                volume.Release(file);
                Assert.Equal(free, volume.FreeBytes);
                Disk.AssertRefused(Refusal.Stale, () => volume.Write(file, 0, [1]));
            });

    [Fact]
    public void A_file_starts_at_the_lowest_free_cluster_and_grows_forwards_and_then_backwards() =>
        Disk.Formatted(12)
            .Change(volume =>
            {
                var files = Enumerable.Range(0, 6).Select(number => volume.Add($"F{number}", "x")).ToList();
                var end = (uint)volume.Layout.Clusters + 1;
                Array.ForEach([files[0], files[2], files[5]], volume.Remove);
                volume.SetLength(files[3], 512 + volume.UsableBytes);
                Assert.Equal(
                    [5, .. Enumerable.Range(7, (int)end - 7).Select(cluster => (uint)cluster), 4, 2],
                    ((FatNode)files[3]).Chain.ToList()
                );
            });

    [Theory]
    [InlineData(2048)]
    [InlineData(16_384)]
    public void Requests_have_the_logical_block_size_wait_for_a_sync_and_reach_the_other_FAT_on_unmount(int blockBytes)
    {
        var device = new CountingDevice(Disk.Formatted(16));
        var volume = new FatVolume(device, new FatOptions { BlockBytes = blockBytes });
        var layout = FatLayout.Read(device);
        volume.SetLength(volume.Add("large"), 64 << 10);
        volume.Remove(volume.Add("short-lived", "x"));
        Assert.Empty(device.Writes);
        volume.Sync();
        Assert.Equal(
            Enumerable.Repeat(blockBytes, (64 << 10) / blockBytes),
            device.Writes.Where(write => write.Offset >= layout.DataOffset).Select(write => write.Bytes)
        );
        Assert.Equal(
            [true, false],
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(fat => device.Writes.Exists(write => write.Offset == layout.FatOffset(fat))),
            ]
        );
        volume.Unmount();
        Assert.Contains(device.Writes, write => write.Offset == layout.FatOffset(1));

        device.Root(new FatOptions { BlockBytes = blockBytes }).Children[0].Read(0, new byte[1]);
        Assert.Equal(
            [(layout.DataOffset, blockBytes), (layout.DataOffset + blockBytes, blockBytes)],
            device.Prefetches
        );
    }

    [Fact]
    public void A_bad_sector_is_marked_after_its_file_has_moved_and_is_never_used_again()
    {
        var device = Disk.Formatted(12);
        device.Change(volume => volume.Add("dir/sub/file", new string('x', 2000)));
        var before = device.Root().Listing();
        var sectors = device
            .Root()
            .Walk()
            .SelectMany(node => node.Extents)
            .Select(extent => extent.Offset / 512)
            .Append(700)
            .ToList();
        device.Change(volume => Assert.Equal(3, new Mover(volume).MarkBad(sectors).Count));
        Assert.Equal(before, device.Root().Listing());
        device.Change(volume =>
        {
            Assert.Contains(
                "in no cluster",
                Assert.Throws<InputException>(() => new Mover(volume).MarkBad([1])).Message
            );
            new Mover(volume).Compact();
            volume.SetLength(volume.Add("rest"), volume.UsableBytes);
            Assert.DoesNotContain(volume.Root.Walk().SelectMany(node => node.Extents), extent =>
                sectors.Exists(sector => sector * 512 >= extent.Offset && sector * 512 < extent.Offset + extent.Bytes)
            );
        });
        device.AssertSound();
    }

    [Fact]
    public void A_lost_directory_comes_back_with_its_names_and_a_lost_boot_sector_and_FAT_from_their_copies()
    {
        var device = Disk.Formatted(32);
        device.Change(volume => volume.Add("LOST/inner/a long name", "data"));
        var layout = FatLayout.Read(device);
        device.Write(layout.DataOffset, [0xE5]);
        device.Write(0, new byte[512]);
        device.Write(layout.FatOffset(0), new byte[512]);
        new Checker(Images.Locate(device)).Repair();
        Assert.Equal("data"u8.ToArray(), device.Root().GetPath("FOUND.000/00000003.DIR/inner/a long name").Content());
        device.AssertSound();
    }

    [Fact]
    public void A_directory_that_holds_itself_is_an_error_and_not_an_endless_tree()
    {
        var device = Disk.Formatted(12);
        device.Change(volume => volume.CreateDirectories("A/B", Disk.AFolder));
        device.Write(device.Root().GetPath("A").Extents.Single().Offset + 64 + 26, [2, 0]);
        Disk.AssertRefused(Refusal.Damaged, () => device.Root().Listing());
    }

    [Fact]
    public void Get_never_writes_outside_its_destination()
    {
        using var folder = new TempFolder();
        var device = Disk.Formatted(12);
        var outside = Directory.CreateDirectory(folder.PathOf("outside")).FullName;
        device.Change(volume =>
        {
            volume.CreateLink(volume.Root, "TWICE1", outside);
            Array.ForEach(["TWICE2/file", "XXXoutsideXfile", "linked/file", "filelink"], path => volume.Add(path, "x"));
        });

        // A link and a directory of one name, and a long name with slashes in it.
        var root = FatLayout.Read(device).RootOffset;
        var slots = new byte[64];
        device.Write(root + 32 + 5, "1"u8);
        LongName.Write(slots, "../outside/file", device.Read(root + 64 + 13, 1)[0]);
        device.Write(root + 64, slots);
        var destination = Directory.CreateDirectory(folder.PathOf("destination")).FullName;
        Directory.CreateSymbolicLink(Path.Join(destination, "linked"), outside);
        File.CreateSymbolicLink(Path.Join(destination, "filelink"), Path.Join(outside, "through"));
        var exporter = new Exporter();
        exporter.Get(device.Root(), destination);
        Assert.Empty(Directory.GetFileSystemEntries(outside));
        Assert.Equal(2, exporter.Faults.Count);
        Assert.Equal(
            ["TWICE1", "XXXOUT~1", "filelink", "linked"],
            Directory.GetFileSystemEntries(destination).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("a:b")]
    [InlineData("ends.")]
    [InlineData("..")]
    [InlineData("")]
    public void A_name_that_FAT_cannot_hold_is_refused(string name) =>
        Disk.Formatted(12)
            .Change(volume => Disk.AssertRefused(Refusal.Invalid, () => volume.Create(volume.Root, name, Disk.AFile)));

    private sealed class CountingDevice(MemoryDevice inner) : IBlockDevice
    {
        public List<(long Offset, int Bytes)> Writes { get; } = [];

        public List<(long Offset, int Bytes)> Prefetches { get; } = [];

        public long Length => inner.Length;

        public void Read(long offset, Span<byte> buffer) => inner.Read(offset, buffer);

        public void Write(long offset, ReadOnlySpan<byte> data)
        {
            Writes.Add((offset, data.Length));
            inner.Write(offset, data);
        }

        public void Flush() => inner.Flush();

        public void Prefetch(long offset, int bytes) => Prefetches.Add((offset, bytes));
    }
}
