using System.CommandLine;
using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.App.Cli.DosFs;

internal sealed class MkfsCommand : Command
{
    private readonly ImageArguments image = new();
    private readonly Option<string> size = new("--size")
    {
        Description = "Of the image, such as 1440K, 64M or 2G.",
        Required = true,
    };
    private readonly Option<int?> fatBits = new("--fat")
    {
        Description = "The width of the FAT. By default it suits the size.",
        HelpName = "12|16|32",
    };
    private readonly Option<string?> clusterSize = new("--cluster-size") { Description = "From 512 to 64K." };
    private readonly Option<int> fatCount = new("--fats")
    {
        Description = "The copies of the FAT. Most other tools take one or two.",
        DefaultValueFactory = _ => 2,
    };
    private readonly Option<int?> rootEntries = new("--root-entries")
    {
        Description = "The slots of the root directory of FAT12 or FAT16.",
    };
    private readonly Option<string?> label = new("--label") { Description = "Up to 11 characters." };
    private readonly Option<bool> mbr = new("--mbr")
    {
        Description = "Put the file system in a partition, 1 MiB into the image.",
    };
    private readonly Option<bool> force = new("--force") { Description = "Overwrite a file that holds data." };

    public MkfsCommand()
        : base("mkfs", "Make an image with an empty FAT file system.")
    {
        Add(image.Path);
        Add(size);
        Add(fatBits);
        Add(clusterSize);
        Add(fatCount);
        Add(rootEntries);
        Add(label);
        Add(mbr);
        Add(force);
        SetAction(Execute);
    }

    private void Execute(ParseResult parsed)
    {
        // The layout is planned first, so that no file is made for one that is impossible.
        var formatter = ReadFormatter(parsed);
        var layout = formatter.Plan();
        using var file = FileDevice.Create(
            parsed.GetRequiredValue(image.Path),
            formatter.Bytes,
            parsed.GetValue(force)
        );
        formatter.Format(file);

        var clusters = NumberText.Count(layout.Clusters, "cluster");
        var clusterBytes = NumberText.Count(layout.ClusterBytes, "byte");
        Console.WriteLine($"FAT{layout.Bits}, {clusters} of {clusterBytes}.");
        if (layout.Fats > 2)
        {
            Terminal.Warn("Other tools, fsck.fat among them, refuse an image with more than two FATs.");
        }
    }

    private Formatter ReadFormatter(ParseResult parsed)
    {
        var imageBytes = ByteSize.Parse(size.Name, parsed.GetRequiredValue(size));
        return new Formatter(imageBytes)
        {
            Bits = parsed.GetValue(fatBits),
            ClusterBytes = ReadClusterBytes(parsed),
            Fats = parsed.GetValue(fatCount),
            RootEntries = parsed.GetValue(rootEntries),
            Label = parsed.GetValue(label),
            HasPartitionTable = parsed.GetValue(mbr),
        };
    }

    private int? ReadClusterBytes(ParseResult parsed)
    {
        if (parsed.GetValue(clusterSize) is not { } text)
        {
            return null;
        }

        return int.CreateSaturating(ByteSize.Parse(clusterSize.Name, text));
    }
}
