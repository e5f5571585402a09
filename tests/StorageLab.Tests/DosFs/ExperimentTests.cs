using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.Experiments.DosFs;
using StorageLab.FileSystems.Dos;
using StorageLab.FileSystems.Host;
using StorageLab.FileSystems.Loads;
using StorageLab.Tests.Disks;

namespace StorageLab.Tests.DosFs;

public sealed class ExperimentTests
{
    [Fact]
    public void The_measured_free_space_is_what_mtools_leaves_whichever_way_the_files_are_given()
    {
        using var folder = new TempFolder();
        var source = Directory.CreateDirectory(folder.PathOf("set/A folder")).Parent!.FullName;
        Enumerable
            .Range(0, 60)
            .ToList()
            .ForEach(number =>
                File.WriteAllBytes(Path.Join(source, $"A folder/a long, odd name {number}.txt"), new byte[number * 211])
            );
        Disk.Tool(
            "sh",
            "-c",
            @"cd ""$0""; tar czf ../set.tgz .; zip -qr ../set.zip .; find . -type f -printf '%s %p\n' > ../list; (echo 'Path;Size'; find . -type f -printf '%P;%s\n') > ../table",
            source
        );
        var image = new MemoryDevice(1440 << 10);
        new Formatter(image.Length).Format(image);
        Disk.Tool("mcopy", "-s", "-i", image.Save(folder), Path.Join(source, "A folder"), "::/");
        var free = double.Parse(
            string.Concat(
                Disk.Tool("mdir", "-i", folder.PathOf("saved.img"))
                    .Split('\n')
                    .Single(line => line.Contains("free", StringComparison.Ordinal))
                    .Where(char.IsAsciiDigit)
            ),
            null
        );
        Assert.All("set.tgz set.zip list table".Split(' '), name =>
        {
            var result = Lab.Run("space-overhead", $"files={folder.PathOf(name)}");
            Assert.Equal(
                (60, 1, 512, free),
                (
                    result.Value("files"),
                    result.Value("directories"),
                    result.Value("best_cluster_bytes"),
                    result.Value("dosfs_free_bytes")
                )
            );
        });
    }

    [Fact]
    public void With_short_names_the_image_agrees_with_the_formula_and_large_files_want_large_clusters()
    {
        var paper = Lab.Run("space-overhead");
        Assert.Equal((194, 7, 978_634), (paper.Value("files"), paper.Value("directories"), paper.Value("data_bytes")));
        Assert.All(paper.Column("sizes", "dosfs_free_bytes").Zip(paper.Column("sizes", "formula_free_bytes")), pair =>
            Assert.InRange(pair.Second!.Value - pair.First!.Value, 0, 4096)
        );
        Assert.InRange(
            Lab.Run("space-overhead", $"files={string.Join('\n', Enumerable.Repeat(50_000_001, 20))}")
                .Value("best_cluster_bytes"),
            16_384,
            65_536
        );
        Lab.AssertAny(Lab.Run("space-overhead", "volume_mb=0.5").Findings, "do not fit");
    }

    [Fact]
    public void The_formulas_give_what_is_worked_out_by_hand()
    {
        // 20 entries of 32 bytes need two sectors, and of 20 bytes one. 100 KiB are 200 units, and 25 blocks, which need one indirect.
        var formulas = new SpaceFormulas(512);
        Assert.Equal((1024 / 20.0) + (2 * 200), formulas.DosFsMetadata(100 << 10, 20, 2));
        Assert.Equal((512 / 20.0) + 128 + 25 + 7 + 4096, formulas.FfsMetadata(100 << 10, 20, 12, 7));
        Assert.Equal(
            [0, 1, 1, 3, 4],
            "12 13 1036 1037 2061"
                .Split(' ')
                .Select(blocks => formulas.FfsIndirect(4096 * int.Parse(blocks, null)) / 4096)
        );
    }

    [Theory]
    [InlineData("12\nlarge\n", "line 2")]
    [InlineData("size\n5000000000", "4 GiB")]
    [InlineData("size,path\n-3,a", "line 2")]
    public void A_bad_list_of_sizes_is_refused(string list, string cause) =>
        Assert.Contains(cause, Lab.Refusal("space-overhead", $"files={list}"));

    [Fact]
    public void With_a_host_that_costs_nothing_the_rates_follow_from_the_platters()
    {
        var result = Lab.Run("fs-throughput", "call_ms=0", "request_ms=0", "copy_mb_s=1e6", "aged_fullness=0");
        const double Sustained = 58 * 512 * 0.06 * (9 * 58) / ((9 * 58) + (8 * 6) + 11);

        // FFS uses one block in three. A write of 16 KiB loses a revolution, and so the other two do not.
        Lab.AssertClose(Sustained, result.Value("dosfs_read_kb_s"), 0.03);
        Lab.AssertClose(Sustained / 3, result.Value("ffs_read_kb_s"), 0.06);
        Lab.AssertClose(16.384 / ((16.384 / Sustained) + (1 / 60.0)), result.Value("dosfs_write_kb_s"), 0.04);
    }

    [Fact]
    public void The_simulated_DosFs_leaves_a_sound_image()
    {
        var files = new SimulatedDosFs(HostDisk.Elevator(Drives.Hp, 1), new Formatter(20 << 20), new FatOptions());
        files.Time([
            .. DosFsLoads.Aging(2_000_000, 1),
            .. DosFsLoads.Iostone(2, 100, 1),
            new FileCall(CallKind.Remount),
        ]);
        Assert.Equal(
            2 * 412,
            files
                .Device.Root()
                .Walk()
                .Count(node => node.Path.StartsWith("/io", StringComparison.Ordinal) && node.Size > 0)
        );
        files.Device.AssertSound();
    }

    [Fact]
    public void An_image_is_described_with_its_pieces_slack_and_faults()
    {
        using var folder = new TempFolder();
        var device = Disk.Formatted(12);
        device.Change(volume =>
        {
            var first = volume.Add("=first", "x");
            volume.Add("d/second", new string('x', 600));
            volume.SetLength(first, 1000);
        });
        var result = Lab.Run("image-inspect", $"image={device.Save(folder)}");
        Assert.Equal(
            (2, 50, 24 + 424, 0),
            (
                result.Value("files"),
                result.Value("fragmented_percent"),
                result.Value("slack_bytes"),
                result.Value("findings")
            )
        );
        Assert.Equal(5, result.Charts[0].Cells!.Frames[^1].Percent.Count(percent => percent == 100));
        Assert.Equal(
            2,
            Lab.Run("image-inspect", $"image={Prerequisites.SharedData("fat/damaged-circular_chain.img.gz")}")
                .Value("findings")
        );
        Assert.Equal(
            262_280,
            Lab.Run("image-inspect", $"image={Prerequisites.SharedData("iso/iso_multi_extent.iso.gz")}")
                .Value("data_bytes")
        );
        Assert.Contains("not a FAT or ISO", Lab.Refusal("image-inspect", "image=sample-zones"));
    }
}
