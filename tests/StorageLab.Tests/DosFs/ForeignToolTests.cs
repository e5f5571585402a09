using StorageLab.Core;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;
using StorageLab.DosFs.Tools;

namespace StorageLab.Tests.DosFs;

public sealed class ForeignToolTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1440, null, 2, 12)]
    [InlineData(65_536, 12, 2, 12)]
    [InlineData(5001, 16, 1, 16)]
    [InlineData(65_536, null, 2, 16)]
    [InlineData(65_536, 32, 1, 32)]
    [InlineData(600_000, null, 2, 32)]
    public void What_we_write_mtools_reads_and_fsck_fat_passes(long kib, int? bits, int fats, int expectedBits)
    {
        var source = SourceTree();
        using (var device = FileDevice.Create(folder.PathOf("our.img"), kib << 10, replaces: false))
        {
            Assert.Equal(
                expectedBits,
                new Formatter(device.Length)
                {
                    Bits = bits,
                    Fats = fats,
                    Label = "Test disk",
                }
                    .Format(device)
                    .Bits
            );
            device.Change(volume => new Importer(volume).Put(source, "/"));
        }

        Disk.AssertPassesFsck(folder.PathOf("our.img"));
        Assert.Equal(Disk.Listing(source), Disk.ListedByMtools(folder.PathOf("our.img"), folder));
        Assert.Contains("TEST DISK", Disk.Tool("mdir", "-i", folder.PathOf("our.img")));
    }

    [Theory]
    [InlineData("1440")]
    [InlineData("-F 16 -s 8 -f 1 40000")]
    [InlineData("-F 16 -S 4096 -s 1 40000")]
    [InlineData("-F 32 -n LABEL 40000")]
    [InlineData("-F 32 -f 4 70000")]
    public void What_mkfs_fat_and_mtools_write_we_read_and_change(string options)
    {
        var source = SourceTree();
        var image = folder.PathOf("their.img");
        var arguments = options.Split(' ');
        Disk.Tool("mkfs.fat", ["-C", .. arguments[..^1], image, arguments[^1]]);
        Disk.Tool("mcopy", ["-s", "-m", "-i", image, .. Directory.GetFileSystemEntries(source), "::/"]);
        using (var device = FileDevice.Open(image, isWritable: true))
        {
            Assert.Empty(new Checker(device).Findings);
            new Exporter().Get(device.Root(), folder.PathOf("out"));
            Assert.Equal(Disk.Listing(source), Disk.Listing(folder.PathOf("out")));
            Assert.InRange(
                File.GetLastWriteTimeUtc(Path.Join(source, "UPPER.TXT"))
                    - File.GetLastWriteTimeUtc(folder.PathOf("out/UPPER.TXT")),
                TimeSpan.Zero,
                TimeSpan.FromSeconds(2)
            );
            device.Change(volume => volume.Rename(volume.Root.GetPath("deep/er"), volume.Root, "Moved up"));
            var layout = FatLayout.Read(device);
            Assert.Single(
                Enumerable
                    .Range(0, layout.Fats)
                    .Select(fat => Disk.Digest(device.Read(layout.FatOffset(fat), (int)layout.TableBytes)))
                    .Distinct()
            );
        }

        Directory.Move(Path.Join(source, "deep/er"), Path.Join(source, "Moved up"));
        Assert.Equal(Disk.Listing(source), Disk.ListedByMtools(image, folder));
    }

    [Fact]
    public void A_partitioned_image_is_read_by_mtools_at_its_offset()
    {
        var image = new MemoryDevice(20 << 20);
        new Formatter(image.Length) { HasPartitionTable = true }.Format(image);
        Images.Locate(image).Change(volume => volume.Add("in/a partition", "text"));
        Assert.Equal(image.Root().Listing(), Disk.ListedByMtools($"{image.Save(folder)}@@1M", folder));
        Images.Locate(image, partition: 1).AssertSound();
        Assert.Contains(
            "no partition 2",
            Assert.Throws<InputException>(() => Images.Locate(image, partition: 2)).Message
        );
    }

    [Theory]
    [InlineData("dos", ",,5\n,,c", 5)]
    [InlineData("gpt", ",,U", 2)]
    public void Logical_and_GPT_partitions_are_found(string label, string last, int number)
    {
        var image = new MemoryDevice(20 << 20).Save(folder);
        folder.Write("table", $"label: {label}\n,2MiB,L\n{last}\n");
        Disk.Tool("sh", "-c", $"{Prerequisites.Program("sfdisk")} -q \"$0\" < \"$1\"", image, folder.PathOf("table"));
        using var device = FileDevice.Open(image, isWritable: true);
        var partition = Partition.Of(device)[^1];
        new Formatter(partition.Bytes).Format(partition);
        Assert.Equal(
            (number, label == "dos" ? 4 << 20 : 3 << 20),
            Images.Locate(device) is Partition found ? (found.Number, found.Start) : default
        );
    }

    [Theory]
    [InlineData("fat12")]
    [InlineData("fat16")]
    public void The_public_images_read_as_mtools_reads_them(string name)
    {
        using var device = FileDevice.Open(Prerequisites.SharedData($"fat/{name}.img.gz"), isWritable: false);
        device.AssertSound();
    }

    [Theory]
    [InlineData("chain_to_free_cluster", "runs into a free", Severity.Damage)]
    [InlineData("chain_to_other_file", "shares clusters", Severity.Grave)]
    [InlineData("circular_chain", "has a loop", Severity.Grave)]
    [InlineData("duplicate_names", "the same name", Severity.Damage)]
    [InlineData("fat16_dos_cln_shut", "not unmounted cleanly", Severity.Untidy)]
    public void The_public_damaged_images_are_found_out_and_repaired(string name, string problem, Severity worst)
    {
        using var packed = FileDevice.Open(Prerequisites.SharedData($"fat/damaged-{name}.img.gz"), isWritable: false);
        using (var device = FileDevice.Open(packed.Save(folder), isWritable: true))
        {
            var check = new Checker(device);
            Lab.AssertAny(check.Findings.Select(finding => finding.Problem), problem);
            Assert.Equal(worst, check.Worst);
            check.Repair();
            Assert.Empty(new Checker(device).Findings);

            // Each of the files that shared clusters keeps the bytes that it had.
            Assert.All(name == "chain_to_other_file" ? ["TEST1.TXT", "TEST2.TXT"] : Array.Empty<string>(), file =>
                Assert.Equal(packed.Root().GetPath(file).Content(), device.Root().GetPath(file).Content())
            );
        }

        Disk.AssertPassesFsck(folder.PathOf("saved.img"));
    }

    [Fact]
    public void Modes_owners_times_links_and_pipes_go_in_and_come_out()
    {
        var source = SourceTree();
        var device = Disk.Formatted(16);
        Disk.Tool(
            "sh",
            "-c",
            "cd \"$0\"; ln -s ../nowhere deep/link; ln -s deep folder-link; mkfifo pipe; chown 7:8 lower.txt 2>&1; chmod 4751 lower.txt; chmod 400 UPPER.TXT; chmod 1777 deep; touch -d 2001-02-03 deep empty",
            source
        );
        device.Change(volume => new Importer(volume).Put(source, "/a/b"));
        var exporter = new Exporter();
        exporter.Get(device.Root().GetPath("a/b"), folder.PathOf("out"));
        exporter.Get(device.Root().GetPath("a/b"), folder.PathOf("out"));
        Assert.Empty(exporter.Faults);
        Assert.Equal(Disk.Listing(source, details: true), Disk.Listing(folder.PathOf("out"), details: true));
        device.AssertSound();
    }

    [Fact]
    public void A_tool_that_rewrites_an_entry_loses_its_attributes_and_nothing_else()
    {
        var device = Disk.Formatted(16);
        device.Change(
            volume =>
                Array.ForEach(["kept", "overwritten"], name =>
                    volume.SetAttributes(volume.Add(name, name), new(NodeKind.File, 0xFFF, 65_535, 9))
                ),
            new FatOptions { WritesSerials = true }
        );
        var image = device.Save(folder);
        folder.Write("new", "by mtools");
        Disk.Tool("mcopy", "-o", "-i", image, folder.PathOf("new"), "::/overwritten");
        Disk.Tool("mcopy", "-i", image, folder.PathOf("new"), "::/");
        Disk.Tool("fsck.fat", "-a", image);
        using var changed = FileDevice.Open(image, isWritable: false);
        Assert.Equal(
            ["kept -rwsrwsrwt 65535 4", "new -rwxr-x--- 5 9", "overwritten -rwxr-x--- 5 9"],
            changed
                .Root(new FatOptions { Owner = 5, Umask = 0b010_111 })
                .Children.Select(node =>
                    $"{node.Name} {node.Attributes.ToLetters()} {node.Attributes.Owner} {node.Size}"
                )
                .Order(StringComparer.Ordinal)
        );
    }

    private string SourceTree()
    {
        var top = Directory
            .CreateDirectory(folder.PathOf("source/deep/er/and deeper"))
            .Parent!.Parent!.Parent!.FullName;
        string[] names =
        [
            "UPPER.TXT",
            "lower.txt",
            "lower.EXT",
            "BASE.ext",
            "Mixed.Txt",
            "noext",
            ".dotfile",
            "a.b.c",
            "with space",
            " leading",
            "plus+comma,[]",
            "ünïcödé €.日本",
            "exactly13char",
            "LONGNA~1.TXT",
            new('n', 255),
            .. Enumerable.Range(0, 120).Select(number => $"deep/er/long name number {number}.txt"),
            "deep/long name.txt",
            "deep/LONGNA~1.TXT",
        ];
        foreach (var (index, name) in names.Index())
        {
            File.WriteAllBytes(
                Path.Join(top, name),
                [
                    .. Enumerable
                        .Range(0, index == 3 ? 300_000 : index * 61)
                        .Select(place => (byte)(place * (index + 7) / 5)),
                ]
            );
        }

        File.WriteAllBytes(Path.Join(top, "empty"), []);
        return top;
    }
}
