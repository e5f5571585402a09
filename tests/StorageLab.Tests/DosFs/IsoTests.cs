using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Host;

namespace StorageLab.Tests.DosFs;

public sealed class IsoTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> PublicImages =>
        [
            .. "iso,iso_2,iso_3,iso_joliet,iso_joliet_by_nero,iso_joliet_long,iso_joliet_rockridge,iso_multi_extent,iso_rockridge,iso_rockridge_ce,iso_rockridge_new,iso_rockridge_rr_moved,iso_xorriso".Split(
                ','
            ),
        ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(PublicImages))]
    public void The_public_images_read_as_xorriso_reads_them(string name)
    {
        using var device = FileDevice.Open(Prerequisites.SharedData($"iso/{name}.iso.gz"), isWritable: false);
        Disk.Tool("xorriso", "-osirrox", "on", "-indev", device.Save(folder), "-extract", "/", folder.PathOf("theirs"));
        var details = device.Root().HasOwnAttributes;
        Assert.Equal(Disk.Listing(folder.PathOf("theirs"), details), Disk.Listing(Extract(device), details));
    }

    [Theory]
    [InlineData("-compliance deep_paths_off -rr_reloc_dir rr_moved", "Rock Ridge")]
    [InlineData("-set_filter_r --zisofs / --", "Rock Ridge")]
    [InlineData("-rockridge off -joliet on", "Joliet")]
    public void Deep_compressed_and_Joliet_trees_come_back_as_they_went_in(string options, string format)
    {
        var source = Source(withLinks: format != "Joliet");
        using var device = FileDevice.Open(Master(source, options), isWritable: false);
        Assert.EndsWith(format, Images.MountReadOnly(device).Format);
        Assert.Equal(Disk.Listing(source, format != "Joliet"), Disk.Listing(Extract(device), format != "Joliet"));
        Assert.Equal(
            options.Contains("zisofs", StringComparison.Ordinal),
            device.Root().GetPath("Text file.txt") is var text && text.Extents.Sum(extent => extent.Bytes) < text.Size
        );
    }

    [Theory]
    [InlineData("-zisofs version_2=on -set_filter_r --zisofs / --", "zisofs2")]
    [InlineData("-set_filter_r --zisofs / -- -rockridge off", "no Rock Ridge")]
    public void A_compressed_file_that_cannot_be_unpacked_is_refused(string options, string cause)
    {
        using var device = FileDevice.Open(Master(Source(withLinks: false), options), isWritable: false);
        var exporter = new Exporter();
        exporter.Get(device.Root(), folder.PathOf("ours"));
        Assert.Contains(cause, Assert.Single(exporter.Faults));
        Assert.DoesNotContain(Directory.GetFiles(folder.PathOf("ours")), file =>
            file.EndsWith(".txt", StringComparison.OrdinalIgnoreCase)
        );
    }

    [Fact]
    public void Damage_gives_an_error_and_a_compressed_file_is_never_returned_wrong()
    {
        var source = Source(withLinks: true);
        var random = new RandomSource(1, "iso");
        var errors = 0;
        var sound = File.ReadAllBytes(Master(source, "-set_filter_r --zisofs / --"));
        var device = new MemoryDevice(sound.Length);
        device.Write(0, sound);
        var packed = device.Root().GetPath("Text file.txt").Extents.Single();
        var text = File.ReadAllBytes(Path.Join(source, "Text file.txt"));
        for (var round = 0; round < 600; round++)
        {
            var damaged = device.Copy();
            var isInData = round % 3 == 0;
            var places = isInData
                ? [packed.Offset + 64]
                : device
                    .Root()
                    .Walk()
                    .Where(node => node.Kind == NodeKind.Directory)
                    .Select(node => node.Extents.First().Offset)
                    .Append(16 * 2048)
                    .ToList();
            Enumerable
                .Range(0, 5)
                .ToList()
                .ForEach(_ =>
                    damaged.Write(
                        places[random.NextInt(places.Count)] + random.NextInt(700),
                        [(byte)random.NextInt(256)]
                    )
                );
            try
            {
                Assert.Equal(text, isInData ? damaged.Root().GetPath("Text file.txt").Content() : text);
                damaged
                    .Root()
                    .Walk()
                    .Where(node => node.Kind != NodeKind.Directory)
                    .ToList()
                    .ForEach(node =>
                        _ = node.Kind == NodeKind.Link ? node.LinkTarget.Length : node.Read(0, new byte[5000])
                    );
            }
            catch (InputException)
            {
                errors++;
            }
        }

        Assert.InRange(errors, 200, 599);
    }

    private string Source(bool withLinks)
    {
        var top = folder.PathOf("source");
        File.WriteAllText(
            Path.Join(Directory.CreateDirectory(Path.Join(top, "1/2/3/4/5/6/7/8/9/10")).FullName, "deep"),
            "deep"
        );
        File.WriteAllText(
            Path.Join(top, "Text file.txt"),
            string.Concat(Enumerable.Range(0, 20_000)) + new string('\0', 70_000) + "end"
        );
        File.WriteAllText(Path.Join(top, "ünïcödé"), "");
        if (withLinks)
        {
            File.CreateSymbolicLink(
                Path.Join(top, new string('l', 250)),
                $"/../{new string('t', 255)}/./{new string('u', 200)}"
            );
        }

        return top;
    }

    private string Master(string source, string options)
    {
        Disk.Tool("xorriso", ["-outdev", folder.PathOf("made.iso"), "-map", source, "/", .. options.Split(' ')]);
        return folder.PathOf("made.iso");
    }

    private string Extract(IBlockDevice device)
    {
        var exporter = new Exporter();
        exporter.Get(device.Root(), folder.PathOf("ours"));
        Assert.Empty(exporter.Faults);
        return folder.PathOf("ours");
    }
}
