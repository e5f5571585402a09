using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Host;

namespace StorageLab.Tests.DosFs;

public sealed class IsoTests : IDisposable
{
    private const string TextFile = "Text file.txt";
    private const int PrimaryDescriptorOffset = 16 * 2048;

    private readonly TempFolder folder = new();

    public static TheoryData<string> PublicImages =>
        [
            "iso",
            "iso_2",
            "iso_3",
            "iso_joliet",
            "iso_joliet_by_nero",
            "iso_joliet_long",
            "iso_joliet_rockridge",
            "iso_multi_extent",
            "iso_rockridge",
            "iso_rockridge_ce",
            "iso_rockridge_new",
            "iso_rockridge_rr_moved",
            "iso_xorriso",
        ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(PublicImages))]
    [Trait(Category.Name, Category.Accuracy)]
    [Trait(Category.Name, Category.Interop)]
    public void The_public_images_read_as_xorriso_reads_them(string name)
    {
        using var device = FileDevice.Open(Prerequisites.SharedData($"iso/{name}.iso.gz"), isWritable: false);
        var theirs = folder.PathOf("theirs");
        VolumeChecks.RunTool("xorriso", "-osirrox", "on", "-indev", device.Save(folder), "-extract", "/", theirs);

        var ours = Extract(device);

        var details = device.Root().HasOwnAttributes;
        Assert.Equal(Listings.ListHostFolder(theirs, details), Listings.ListHostFolder(ours, details));
    }

    [Theory]
    [InlineData("-compliance deep_paths_off -rr_reloc_dir rr_moved", "Rock Ridge")]
    [InlineData("-set_filter_r --zisofs / --", "Rock Ridge")]
    [InlineData("-rockridge off -joliet on", "Joliet")]
    [Trait(Category.Name, Category.Interop)]
    public void Deep_compressed_and_Joliet_trees_come_back_as_they_went_in(string options, string format)
    {
        var hasRockRidge = format != "Joliet";
        var source = CreateSourceTree(withLinks: hasRockRidge);
        using var device = FileDevice.Open(CreateImage(source, options), isWritable: false);

        var ours = Extract(device);

        Assert.EndsWith(format, Images.MountReadOnly(device).Format);
        Assert.Equal(
            Listings.ListHostFolder(source, details: hasRockRidge),
            Listings.ListHostFolder(ours, details: hasRockRidge)
        );
        var text = device.Root().GetPath(TextFile);
        var isCompressed = text.Extents.Sum(extent => extent.Bytes) < text.Size;
        Assert.Equal(options.Contains("zisofs", StringComparison.Ordinal), isCompressed);
    }

    [Theory]
    [InlineData("-zisofs version_2=on -set_filter_r --zisofs / --", "zisofs2")]
    [InlineData("-set_filter_r --zisofs / -- -rockridge off", "no Rock Ridge")]
    [Trait(Category.Name, Category.Interop)]
    public void A_compressed_file_that_cannot_be_unpacked_is_refused(string options, string cause)
    {
        var source = CreateSourceTree(withLinks: false);
        using var device = FileDevice.Open(CreateImage(source, options), isWritable: false);
        var exporter = new Exporter();

        exporter.Get(device.Root(), folder.PathOf("ours"));

        Assert.Contains(cause, Assert.Single(exporter.Faults));
        var files = Directory.GetFiles(folder.PathOf("ours"));
        Assert.DoesNotContain(files, file => file.EndsWith(".txt", StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    [Trait(Category.Name, Category.Interop)]
    public void Damage_gives_an_error_and_a_compressed_file_is_never_returned_wrong()
    {
        var source = CreateSourceTree(withLinks: true);
        var text = File.ReadAllBytes(Path.Join(source, TextFile));
        var sound = LoadIntoMemory(CreateImage(source, "-set_filter_r --zisofs / --"));
        var packedText = sound.Root().GetPath(TextFile).Extents.Single();
        var directories = sound.Root().Directories().Select(node => node.Extents.First().Offset);
        long[] dataPlaces = [packedText.Offset + 64];
        long[] metadataPlaces = [.. directories, PrimaryDescriptorOffset];
        var random = new RandomSource(1, "iso");
        var errors = 0;

        for (var round = 0; round < 600; round++)
        {
            var isInData = round % 3 == 0;
            var damaged = CopyWithDamage(sound, isInData ? dataPlaces : metadataPlaces, random);
            try
            {
                if (isInData)
                {
                    Assert.Equal(text, damaged.Root().GetPath(TextFile).Content());
                }

                ReadEveryFile(damaged.Root());
            }
            catch (InputException)
            {
                errors++;
            }
        }

        Assert.InRange(errors, 200, 599);
    }

    private static MemoryDevice LoadIntoMemory(string path)
    {
        var bytes = File.ReadAllBytes(path);
        var device = new MemoryDevice(bytes.Length);
        device.Write(0, bytes);
        return device;
    }

    // Overwrites five bytes, each shortly after one of the places.
    private static MemoryDevice CopyWithDamage(MemoryDevice sound, long[] places, RandomSource random)
    {
        var damaged = sound.Copy();
        for (var hit = 0; hit < 5; hit++)
        {
            var place = places[random.NextInt(places.Length)];
            var offset = place + random.NextInt(700);
            damaged.Write(offset, [(byte)random.NextInt(256)]);
        }

        return damaged;
    }

    private static void ReadEveryFile(Node root)
    {
        foreach (var node in root.Walk().ToList())
        {
            if (node.Kind == NodeKind.Link)
            {
                _ = node.LinkTarget;
            }
            else if (node.Kind != NodeKind.Directory)
            {
                node.Read(0, new byte[5000]);
            }
        }
    }

    private string CreateSourceTree(bool withLinks)
    {
        var top = folder.PathOf("source");
        var deepest = Directory.CreateDirectory(Path.Join(top, "1/2/3/4/5/6/7/8/9/10")).FullName;
        File.WriteAllText(Path.Join(deepest, "deep"), "deep");

        var text = string.Concat(Enumerable.Range(0, 20_000)) + new string('\0', 70_000) + "end";
        File.WriteAllText(Path.Join(top, TextFile), text);
        File.WriteAllText(Path.Join(top, "ünïcödé"), "");
        if (withLinks)
        {
            var longTarget = $"/../{new string('t', 255)}/./{new string('u', 200)}";
            File.CreateSymbolicLink(Path.Join(top, new string('l', 250)), longTarget);
        }

        return top;
    }

    private string CreateImage(string source, string xorrisoOptions)
    {
        var image = folder.PathOf("made.iso");
        VolumeChecks.RunTool("xorriso", ["-outdev", image, "-map", source, "/", .. xorrisoOptions.Split(' ')]);
        return image;
    }

    // Returns the folder that the image's files were copied to.
    private string Extract(IBlockDevice device)
    {
        var destination = folder.PathOf("ours");
        var exporter = new Exporter();
        exporter.Get(device.Root(), destination);
        Assert.Empty(exporter.Faults);
        return destination;
    }
}
