using System.Globalization;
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
    [Trait(Category.Name, Category.Interop)]
    public void The_measured_free_space_is_what_mtools_leaves_whichever_way_the_files_are_given()
    {
        const string Script = """
            cd "$0"
            tar czf ../set.tgz .
            zip -qr ../set.zip .
            find . -type f -printf '%s %p\n' > ../list
            (echo 'Path;Size'; find . -type f -printf '%P;%s\n') > ../table
            """;
        using var folder = new TempFolder();
        var files = Directory.CreateDirectory(folder.PathOf("set/A folder")).FullName;
        for (var number = 0; number < 60; number++)
        {
            File.WriteAllBytes(Path.Join(files, $"a long, odd name {number}.txt"), new byte[number * 211]);
        }

        VolumeChecks.RunTool("sh", "-c", Script, folder.PathOf("set"));
        var freeBytes = MeasureFreeBytesWithMtools(files, folder);
        string[] inputs = ["set.tgz", "set.zip", "list", "table"];

        Assert.All(inputs, input =>
        {
            var result = Lab.Run("space-overhead", $"files={folder.PathOf(input)}");

            Assert.Equal(60, result.Value("files"));
            Assert.Equal(1, result.Value("directories"));
            Assert.Equal(512, result.Value("best_cluster_bytes"));
            Assert.Equal(freeBytes, result.Value("dosfs_free_bytes"));
        });
    }

    [Fact]
    public void With_short_names_the_image_agrees_with_the_formula_and_large_files_want_large_clusters()
    {
        var paper = Lab.Run("space-overhead");
        Assert.Equal(194, paper.Value("files"));
        Assert.Equal(7, paper.Value("directories"));
        Assert.Equal(978_634, paper.Value("data_bytes"));

        var measured = paper.Column("sizes", "dosfs_free_bytes");
        var predicted = paper.Column("sizes", "formula_free_bytes");
        foreach (var (byImage, byFormula) in measured.Zip(predicted))
        {
            Assert.InRange(byFormula!.Value - byImage!.Value, 0, 4096);
        }

        var largeSizes = string.Join('\n', Enumerable.Repeat(50_000_001, 20));
        var large = Lab.Run("space-overhead", $"files={largeSizes}");
        Assert.InRange(large.Value("best_cluster_bytes"), 16_384, 65_536);

        var tooSmall = Lab.Run("space-overhead", "volume_mb=0.5");
        Lab.AssertAny(tooSmall.Findings, "do not fit");
    }

    [Fact]
    public void The_formulas_give_what_is_worked_out_by_hand()
    {
        var formulas = new SpaceFormulas(512);

        // Twenty entries need two sectors at 32 bytes each, and one sector at 20 bytes each. A file of 100 KiB has 200
        // units, or 25 blocks, which need one indirect block.
        Assert.Equal((1024 / 20.0) + (2 * 200), formulas.DosFsMetadata(100 << 10, 20, 2));
        Assert.Equal((512 / 20.0) + 128 + 25 + 7 + 4096, formulas.FfsMetadata(100 << 10, 20, 12, 7));

        int[] fileBlocks = [12, 13, 1036, 1037, 2061];
        var indirectBlocks = fileBlocks.Select(blocks => formulas.FfsIndirect(4096 * blocks) / 4096);
        Assert.Equal([0, 1, 1, 3, 4], indirectBlocks);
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
        // A cylinder has 9 tracks of 58 sectors. The track skew is 6 sectors, and the cylinder skew 11.
        const int CylinderSectors = 9 * 58;
        const int SkewSectors = (8 * 6) + 11;
        const double TrackKbPerSecond = 58 * 512 * 0.06;
        const double SustainedKbPerSecond = TrackKbPerSecond * CylinderSectors / (CylinderSectors + SkewSectors);
        const double RevolutionSeconds = 1 / 60.0;
        const double BlockKb = 16.384;

        var result = Lab.Run("fs-throughput", "call_ms=0", "request_ms=0", "copy_mb_s=1e6", "aged_fullness=0");

        // FFS uses one block in three. A write of 16 KiB loses a revolution, which the two reads do not.
        var secondsPerWrite = (BlockKb / SustainedKbPerSecond) + RevolutionSeconds;
        Lab.AssertClose(SustainedKbPerSecond, result.Value("dosfs_read_kb_s"), 0.03);
        Lab.AssertClose(SustainedKbPerSecond / 3, result.Value("ffs_read_kb_s"), 0.06);
        Lab.AssertClose(BlockKb / secondsPerWrite, result.Value("dosfs_write_kb_s"), 0.04);
    }

    [Fact]
    [Trait(Category.Name, Category.Interop)]
    public void The_simulated_DosFs_leaves_a_sound_image()
    {
        var files = new SimulatedDosFs(HostDisk.Elevator(Drives.Hp, 1), new Formatter(20 << 20), new FatOptions());
        var aging = DosFsLoads.Aging(2_000_000, 1);
        var iostone = DosFsLoads.Iostone(2, 100, 1);

        files.Time([.. aging, .. iostone, new FileCall(CallKind.Remount)]);

        var nodes = files.Device.Root().Walk();
        var iostoneFiles = nodes.Count(node => node.Path.StartsWith("/io", StringComparison.Ordinal) && node.Size > 0);
        Assert.Equal(2 * 412, iostoneFiles);
        files.Device.AssertSound();
    }

    [Fact]
    public void An_image_is_described_with_its_pieces_slack_and_faults()
    {
        using var folder = new TempFolder();
        var device = Volumes.Formatted(12);
        device.Change(volume =>
        {
            var first = volume.Add("=first", "x");
            volume.Add("d/second", new string('x', 600));
            volume.SetLength(first, 1000);
        });

        var result = Lab.Run("image-inspect", $"image={device.Save(folder)}");

        Assert.Equal(2, result.Value("files"));
        Assert.Equal(50, result.Value("fragmented_percent"));
        Assert.Equal(24 + 424, result.Value("slack_bytes"));
        Assert.Equal(0, result.Value("findings"));
        Assert.Equal(5, result.Charts[0].Cells!.Frames[^1].Percent.Count(percent => percent == 100));
        Assert.Contains("not a FAT or ISO", Lab.Refusal("image-inspect", "image=sample-zones"));
    }

    [Fact]
    [Trait(Category.Name, Category.Accuracy)]
    public void A_public_image_is_described_with_its_faults_and_its_size()
    {
        var damagedImage = Prerequisites.SharedData("fat/damaged-circular_chain.img.gz");
        Assert.Equal(2, Lab.Run("image-inspect", $"image={damagedImage}").Value("findings"));

        var isoImage = Prerequisites.SharedData("iso/iso_multi_extent.iso.gz");
        Assert.Equal(262_280, Lab.Run("image-inspect", $"image={isoImage}").Value("data_bytes"));
    }

    // Copies a folder to an empty floppy, and returns the free space that mdir then reports.
    private static double MeasureFreeBytesWithMtools(string files, TempFolder folder)
    {
        var floppy = new MemoryDevice(1440 << 10);
        new Formatter(floppy.Length).Format(floppy);
        var image = floppy.Save(folder);
        VolumeChecks.RunTool("mcopy", "-s", "-i", image, files, "::/");

        var lines = VolumeChecks.RunTool("mdir", "-i", image).Split('\n');
        var summary = lines.Single(line => line.Contains("free", StringComparison.Ordinal));
        return double.Parse(string.Concat(summary.Where(char.IsAsciiDigit)), CultureInfo.InvariantCulture);
    }
}
