using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;
using StorageLab.DosFs.Tools;

namespace StorageLab.App.Cli.DosFs;

/// <summary>The commands that list, copy and remove an image's files.</summary>
internal static class FileCommands
{
    private static Option<bool> Recursive { get; } =
        new("--recursive", "-r", "-R") { Description = "With all that lies below." };

    public static Command List()
    {
        var path = new Argument<string>("PATH") { DefaultValueFactory = _ => "/" };
        var details = new Option<bool>("--long", "-l")
        {
            Description = "With mode, owner, group, size, time and a link's target.",
        };
        var command = ImageArguments.Command(
            "ls",
            "List a directory of a FAT or ISO 9660 image.",
            path,
            details,
            Recursive,
            ImageArguments.Names
        );
        command.SetAction(parsed =>
            ImageArguments.Read(
                parsed,
                (volume, _) =>
                {
                    string Line(Node node, string name) =>
                        !parsed.GetValue(details)
                            ? name
                            : $"{node.Attributes.ToLetters()} {node.Attributes.Owner, 5} {node.Attributes.Group, 5} {(node.Kind is NodeKind.CharacterDevice or NodeKind.BlockDevice ? $"{node.Device.Major}, {node.Device.Minor}" : $"{node.Size}"), 10} "
                                + $"{node.ModifiedUtc.ToLocalTime():yyyy-MM-dd HH:mm:ss} {name}{(node.Kind == NodeKind.Link ? $" -> {node.LinkTarget}" : "")}";
                    var top = volume.Root.GetPath(parsed.GetRequiredValue(path));
                    return parsed.GetValue(Recursive)
                        ? ForEach(top, node => Line(node, node.Path))
                        : Print(
                            top.Kind == NodeKind.Directory ? top.Children : [top],
                            node => Line(node, node.Name),
                            []
                        );
                },
                new FatOptions
                {
                    Owner = HostFiles.User,
                    Group = HostFiles.Group,
                    Umask = HostFiles.Umask,
                }
            )
        );
        return command;
    }

    public static Command Get()
    {
        var path = new Argument<string>("PATH") { Description = "A file, or a directory whose contents are copied." };
        var destination = new Argument<string>("DESTINATION") { Description = "On this machine." };
        var command = ImageArguments.Command(
            "get",
            "Copy out of a FAT or ISO 9660 image, with modes, times and links.",
            path,
            destination,
            ImageArguments.Names
        );
        command.SetAction(parsed =>
            ImageArguments.Read(
                parsed,
                (volume, device) =>
                {
                    var top = volume.Root.GetPath(parsed.GetRequiredValue(path));
                    var exporter = new Exporter { ImagePath = parsed.GetValue(ImageArguments.Image) };
                    exporter.Get(top, parsed.GetRequiredValue(destination));

                    // A file that shares clusters reads without an error, though it is wrong.
                    var doubts =
                        volume is FatVolume && exporter.Faults.Count == 0
                            ? new Checker(device).Findings.Where(finding => finding.Severity > Severity.Untidy).ToList()
                            : [];
                    bool IsCopied(Finding finding) =>
                        finding.Path.Length > 0
                        && $"{finding.Path}/".StartsWith(
                            $"{top.Path.TrimEnd('/')}/",
                            StringComparison.OrdinalIgnoreCase
                        );
                    Fail([
                        .. exporter.Faults,
                        .. doubts
                            .Where(IsCopied)
                            .Select(finding => $"The image is damaged, so what was copied may be wrong. {finding}"),
                    ]);
                    Terminal.Warn(doubts.Take(1).Select(finding => $"The image is damaged; run dosfs fsck. {finding}"));
                    return 0;
                },
                FatOptions.ForCopying
            )
        );
        return command;
    }

    public static Command Put()
    {
        var source = new Argument<string>("SOURCE") { Description = "A file, or a folder whose contents are copied." };
        var destination = new Argument<string>("DESTINATION") { Description = "A path in the image, such as /." };
        var plain = new Option<bool>("--plain")
        {
            Description = "Plain FAT: store no modes or owners, and refuse links and devices.",
        };
        var owner = new Option<string?>("--owner")
        {
            Description = "Store these ids in place of each file's own.",
            HelpName = "USER:GROUP",
        };
        var command = ImageArguments.Command(
            "put",
            "Copy into a FAT image, with modes, owners, times and links. If anything is refused, nothing is copied.",
            source,
            destination,
            plain,
            owner,
            ImageArguments.Names
        );
        command.SetAction(parsed =>
            ImageArguments.Change(
                parsed,
                FatOptions.ForCopying with
                {
                    WritesExtensions = !parsed.GetValue(plain),
                },
                volume =>
                {
                    var importer = new Importer(volume)
                    {
                        Ids = ImageArguments.Ids(parsed.GetValue(owner)),
                        ImagePath = parsed.GetValue(ImageArguments.Image),
                    };
                    try
                    {
                        importer.Put(parsed.GetRequiredValue(source), parsed.GetRequiredValue(destination));
                    }
                    catch (InputException fault)
                    {
                        throw new InputException(
                            $"{fault.Message}{(fault.Message.Contains(" ids up to ", StringComparison.Ordinal) ? " Use --owner or --plain." : "")} Nothing was copied.",
                            fault
                        );
                    }

                    Terminal.Warn(
                        importer.SplitLinks == 0
                            ? []
                            :
                            [
                                $"FAT has no hard links, so {NumberText.Count(importer.SplitLinks, "linked file")} became a copy of its own.",
                            ]
                    );
                    Terminal.Warn(
                        importer.MovedTimes == 0
                            ? []
                            :
                            [
                                $"FAT's times run from 1980 to 2107, so {NumberText.Count(importer.MovedTimes, "file")} got the nearest of them.",
                            ]
                    );
                }
            )
        );
        return command;
    }

    public static Command Remove()
    {
        var paths = new Argument<string[]>("PATH") { Arity = ArgumentArity.OneOrMore };
        var command = ImageArguments.Command(
            "rm",
            "Remove files or directories from a FAT image. If any is refused, none is removed.",
            paths,
            Recursive,
            ImageArguments.Names
        );
        command.SetAction(parsed => ImageArguments.Change(parsed, new FatOptions(), volume =>
            {
                try
                {
                    foreach (var path in parsed.GetRequiredValue(paths))
                    {
                        var top = path.TrimEnd('/').Split('/')[^1] is "." or ".."
                            ? throw new InputException(
                                $"{InputException.Quote(path)} ends in a dot entry. Name the directory itself."
                            )
                            : volume.Root.GetPath(path);
                        (parsed.GetValue(Recursive) ? top.Walk().Reverse() : [top]).ToList().ForEach(volume.Remove);
                    }
                }
                catch (InputException fault)
                {
                    throw new InputException($"{fault.Message} Nothing was removed.", fault);
                }
            }));
        return command;
    }

    /// <summary>Prints a line for the node and for all below it. Damage is reported after what can be read.</summary>
    public static int ForEach(Node top, Func<Node, string> line)
    {
        var faults = new List<string>();
        return Print(top.Walk(damage => faults.Add(damage.Message)), line, faults);
    }

    private static int Print(IEnumerable<Node> nodes, Func<Node, string> line, List<string> faults)
    {
        foreach (var node in nodes)
        {
            try
            {
                Console.WriteLine(Terminal.Printable(line(node)));
            }
            catch (VolumeException damage)
            {
                faults.Add(damage.Message);
            }
        }

        Fail(faults);
        return 0;
    }

    private static void Fail(List<string> faults)
    {
        const int MaxNamed = 5;
        if (faults.Count > 0)
        {
            throw new InputException(
                string.Join(' ', faults.Distinct().Take(MaxNamed))
                    + (faults.Count > MaxNamed ? $" There are {NumberText.Plain(faults.Count)} such faults." : "")
            );
        }
    }
}
