using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.App.Cli.DosFs;

/// <summary>The commands that make, check, show and rearrange a whole volume.</summary>
internal static class VolumeCommands
{
    private const int MaxFindingsShown = 200;

    public static Command Create() =>
        new("dosfs", "Make, check, fill and mount FAT images with UNIX attributes, and read ISO 9660 images.")
        {
            Mkfs(),
            Fsck(),
            FileCommands.List(),
            FileCommands.Get(),
            FileCommands.Put(),
            FileCommands.Remove(),
            MountCommand.Create(),
            Dump(),
            Tune(),
            Badsect(),
        };

    private static Command Mkfs()
    {
        var size = new Option<string>("--size")
        {
            Description = "Of the image, such as 1440K, 64M or 2G.",
            Required = true,
        };
        var bits = new Option<int?>("--fat")
        {
            Description = "The width of the FAT. By default it suits the size.",
            HelpName = "12|16|32",
        };
        var cluster = new Option<string?>("--cluster-size") { Description = "From 512 to 64K." };
        var fats = new Option<int>("--fats")
        {
            Description = "The copies of the FAT. Most other tools take one or two.",
            DefaultValueFactory = _ => 2,
        };
        var root = new Option<int?>("--root-entries")
        {
            Description = "The slots of the root directory of FAT12 or FAT16.",
        };
        var label = new Option<string?>("--label") { Description = "Up to 11 characters." };
        var mbr = new Option<bool>("--mbr")
        {
            Description = "Put the file system in a partition, 1 MiB into the image.",
        };
        var force = new Option<bool>("--force") { Description = "Overwrite a file that holds data." };
        var command = new Command("mkfs", "Make an image with an empty FAT file system.")
        {
            ImageArguments.Image,
            size,
            bits,
            cluster,
            fats,
            root,
            label,
            mbr,
            force,
        };
        command.SetAction(parsed =>
        {
            var formatter = new Formatter(ByteSize.Parse("--size", parsed.GetRequiredValue(size)))
            {
                Bits = parsed.GetValue(bits),
                ClusterBytes = parsed.GetValue(cluster) is { } text
                    ? int.CreateSaturating(ByteSize.Parse("--cluster-size", text))
                    : null,
                Fats = parsed.GetValue(fats),
                RootEntries = parsed.GetValue(root),
                Label = parsed.GetValue(label),
                HasPartitionTable = parsed.GetValue(mbr),
            };
            var layout = formatter.Plan();
            using var image = FileDevice.Create(
                parsed.GetRequiredValue(ImageArguments.Image),
                formatter.Bytes,
                parsed.GetValue(force)
            );
            formatter.Format(image);
            Console.WriteLine(
                $"FAT{layout.Bits}, {NumberText.Count(layout.Clusters, "cluster")} of {NumberText.Count(layout.ClusterBytes, "byte")}."
            );
            Terminal.Warn(
                layout.Fats > 2 ? ["Other tools, fsck.fat among them, refuse an image with more than two FATs."] : []
            );
        });
        return command;
    }

    private static Command Fsck()
    {
        var repair = new Option<bool>("--repair") { Description = "Repair all that is found." };
        var preen = new Option<bool>("--preen")
        {
            Description =
                "Repair what a crash leaves. If there is worse, such as a loop or merged chains, change nothing.",
        };
        var strip = new Option<bool>("--strip")
        {
            Description = "Repair, and take the UNIX attributes away. Links and devices become small files.",
        };
        var command = ImageArguments.Command(
            "fsck",
            "Check a FAT image. The exit code is 0 if it was clean, and 1 if damage was found, repaired or not.",
            repair,
            preen,
            strip
        );
        command.SetAction(parsed =>
        {
            var limit =
                parsed.GetValue(repair) || parsed.GetValue(strip) ? Severity.Grave
                : parsed.GetValue(preen) ? Severity.Damage
                : (Severity?)null;
            return ImageArguments.Use(parsed, writes: limit is not null, device =>
            {
                var check = new Checker(
                    Images.IsIso(device)
                        ? throw new InputException(
                            "It is an ISO 9660 image, and fsck is for FAT. The experiment image-inspect lists what cannot be read in it."
                        )
                        : device,
                    parsed.GetValue(strip)
                );
                var repairs = limit is not null && (check.Worst ?? Severity.Untidy) <= limit;
                foreach (var finding in check.Findings.Take(MaxFindingsShown))
                {
                    Console.WriteLine(
                        Terminal.Printable(
                            $"{finding} {(repairs || finding.Severity == Severity.Fatal ? "" : "In a repair: ")}{finding.Repair}"
                        )
                    );
                }

                Terminal.Warn(
                    repairs && check.Repair() is > 0 and var freed
                        ?
                        [
                            $"There was no room to name {NumberText.Count(freed, "lost chain")}, so their clusters are now free.",
                        ]
                        : []
                );
                var outcome = check.Worst is null
                    ? "clean"
                    : $"{NumberText.Count(check.Findings.Count, "fault")}, "
                        + (
                            repairs ? "repaired"
                            : check.Worst == Severity.Fatal ? "beyond repair"
                            : "left as they are; --repair mends them"
                        );
                Console.WriteLine(
                    check.Worst == Severity.Fatal
                        ? $"The files were not counted: {outcome}."
                        : $"{NumberText.Plain(check.Entries)} {(check.Entries == 1 ? "file or directory" : "files and directories")}, {NumberText.Plain(check.ExtendedEntries)} {(repairs && parsed.GetValue(strip) ? "stripped of" : "with")} UNIX attributes: {outcome}."
                );
                return check.Worst is null ? 0 : 1;
            });
        });
        return command;
    }

    private static Command Dump()
    {
        var path = new Argument<string?>("PATH")
        {
            Description = "Show where this, and all below it, lies.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = ImageArguments.Command("dump", "Show a volume's layout, or its files' sectors.", path);
        command.SetAction(parsed => ImageArguments.Read(parsed, (volume, device) =>
            {
                var sectorBytes = (volume as FatVolume)?.Layout.SectorBytes ?? volume.UnitBytes;
                if (parsed.GetValue(path) is { } top)
                {
                    return FileCommands.ForEach(volume.Root.GetPath(top), node =>
                        $"{node.Path}: inode {node.Number}, {node.Size} bytes, sectors {string.Join(' ', node.Extents.Select(run => $"{run.Offset / sectorBytes}+{run.Bytes / sectorBytes}").DefaultIfEmpty("none"))}"
                    );
                }

                List<(string Name, object Value)> facts =
                [
                    ("Format", volume.Format),
                    ("Label", volume.Label),
                    ("Starts at byte", (device as Partition)?.Start ?? 0),
                    ("Bytes", volume.Bytes),
                    ("Free bytes", volume.FreeBytes),
                    ("Bytes in a sector", sectorBytes),
                ];
                facts.AddRange(
                    volume is not FatVolume { Layout: var it } fat
                        ? []
                        :
                        [
                            ("Bytes in a cluster", it.ClusterBytes),
                            ("Clusters", it.Clusters),
                            ("Bad clusters", fat.BadClusters),
                            ("Reserved sectors", it.ReservedSectors),
                            ("FATs", it.Fats),
                            ("Sectors in a FAT", it.FatSectors),
                            it.IsFat32 ? ("Root cluster", it.RootCluster) : ("Root entries", it.RootEntries),
                            ("First sector of data", it.DataOffset / it.SectorBytes),
                        ]
                );
                facts.ForEach(fact => Console.WriteLine(Terminal.Printable($"{fact.Name + ":", -22}{fact.Value}")));
                return 0;
            }));
        return command;
    }

    private static Command Tune()
    {
        var command = ImageArguments.Command(
            "tune",
            "Compact a FAT image in place: each file in one piece, and the free space at the end."
        );
        command.SetAction(parsed =>
            ImageArguments.Change(
                parsed,
                new FatOptions(),
                volume =>
                {
                    int Fragmented() => volume.Root.Walk().Count(node => node.Extents.Skip(1).Any());
                    var before = Fragmented();
                    var left = 0;
                    using (var progress = new ProgressLine())
                    {
                        left = new Mover(volume).Compact(share =>
                            progress.Report(new RunProgress(share, "Moving files"))
                        );
                    }

                    Console.WriteLine($"Files and directories in several pieces: {before} before, {Fragmented()} now.");
                    Terminal.Warn(
                        left == 0
                            ? []
                            :
                            [
                                $"{NumberText.Count(left, "file")} could not be put in place. A file is moved whole, so it needs as much free space as it takes.",
                            ]
                    );
                },
                refusesFrom: Severity.Untidy
            )
        );
        return command;
    }

    private static Command Badsect()
    {
        var sectors = new Argument<long[]>("SECTOR")
        {
            Description = "Counted from the start of the file system, as dump shows them.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = ImageArguments.Command(
            "badsect",
            "Mark the clusters of these sectors as bad, after moving any file off them.",
            sectors
        );
        command.SetAction(parsed =>
            ImageArguments.Change(
                parsed,
                new FatOptions(),
                volume =>
                {
                    Terminal.Warn(
                        new Mover(volume)
                            .MarkBad(parsed.GetRequiredValue(sectors))
                            .Select(node =>
                                $"{InputException.Quote(node.Path)} lay on a bad sector. It has been moved, with whatever that sector gave."
                            )
                    );
                    Console.WriteLine($"The volume has {NumberText.Count(volume.BadClusters, "bad cluster")}.");
                },
                refusesFrom: Severity.Untidy
            )
        );
        return command;
    }
}
