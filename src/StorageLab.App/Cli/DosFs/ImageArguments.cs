using System.CommandLine;
using StorageLab.Core;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.App.Cli.DosFs;

/// <summary>What the dosfs commands share: the image, its partition, and opening them.</summary>
internal static class ImageArguments
{
    public static Argument<string> Image { get; } =
        new("IMAGE") { Description = "An image file. One that is only read may be compressed." };

    public static Option<NameTranslation> Names { get; } =
        new("--names")
        {
            Description =
                "How a name without a long form is shown: as under DOS, in lower case, or as its eleven raw characters.",
        };

    private static Option<int?> Partition { get; } =
        new("--partition") { Description = "Needed only for an image with several FAT partitions.", HelpName = "N" };

    public static Command Command(string name, string description, params Symbol[] symbols)
    {
        var command = new Command(name, description) { Image };
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().Append(Partition).ToList().ForEach(command.Add);
        return command;
    }

    /// <summary>An error of the host's, such as a full disk, becomes a message.</summary>
    public static int Use(ParseResult parsed, bool writes, Func<IBlockDevice, int> use)
    {
        var path = parsed.GetRequiredValue(Image);
        try
        {
            using var file = FileDevice.Open(path, writes);
            var device = Images.Locate(file, parsed.GetValue(Partition));
            return writes && Images.IsIso(device)
                ? throw new InputException($"{InputException.Quote(path)} is an ISO 9660 image, which is read-only.")
                : use(device);
        }
        catch (IOException cause)
        {
            throw new InputException(
                $"{InputException.Quote(path)} cannot be {(writes ? "written" : "read")}: {cause.Message}",
                cause
            );
        }
    }

    public static int Read(ParseResult parsed, Func<IVolume, IBlockDevice, int> read, FatOptions? options = null) =>
        Use(parsed, writes: false, device =>
            read(Images.MountReadOnly(device, (options ?? new()) with { Names = parsed.GetValue(Names) }), device)
        );

    /// <summary>The volume is checked first, since writing to a damaged one spreads the damage. If the change is refused, what was not yet synced is dropped.</summary>
    public static int Change(
        ParseResult parsed,
        FatOptions options,
        Action<FatVolume> change,
        Severity refusesFrom = Severity.Damage
    ) => Use(parsed, writes: true, device =>
        {
            var findings = new Checker(device).Findings;
            if (findings.MaxBy(finding => finding.Severity) is { } worst)
            {
                var message = $"The image needs dosfs fsck --repair. {worst}";
                Terminal.Warn(worst.Severity < refusesFrom ? [message] : throw new InputException(message));
            }

            var volume = new FatVolume(device, options with { Names = parsed.GetValue(Names) });
            try
            {
                change(volume);
            }
            catch (InputException)
            {
                volume.Abandon();
                throw;
            }

            volume.Unmount();
            return 0;
        });

    /// <summary>USER:GROUP, as numbers.</summary>
    public static (uint Owner, uint Group)? Ids(string? text) =>
        text is null ? null
        : text.Split(':') is [var user, var group]
        && ushort.TryParse(user, out var owner)
        && ushort.TryParse(group, out var its)
            ? (owner, its)
        : throw new InputException(
            $"--owner takes two numbers up to 65535, such as 1000:100, not {InputException.Quote(text)}."
        );
}
