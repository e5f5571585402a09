using System.CommandLine;
using StorageLab.Core;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.App.Cli.DosFs;

/// <summary>
/// The arguments that name an image and its partition, and the ways to open it. A command adds those that it takes.
/// </summary>
internal sealed class ImageArguments
{
    public Argument<string> Path { get; } =
        new("IMAGE") { Description = "An image file. One that is only read may be compressed." };

    public Option<NameTranslation> Names { get; } =
        new("--names")
        {
            Description =
                "How a name without a long form is shown: as under DOS, in lower case, "
                + "or as its eleven raw characters.",
        };

    public Option<int?> Partition { get; } =
        new("--partition") { Description = "Needed only for an image with several FAT partitions.", HelpName = "N" };

    /// <summary>Opens the image or its partition for the length of a call, and returns what the call does.</summary>
    /// <exception cref="InputException">
    /// An ISO 9660 image is to be written, or the host reports an error, such as a full disk.
    /// </exception>
    public T UseDevice<T>(ParseResult parsed, bool writes, Func<IBlockDevice, T> use)
    {
        var path = parsed.GetRequiredValue(Path);
        try
        {
            using var file = FileDevice.Open(path, writes);
            var device = Images.Locate(file, parsed.GetValue(Partition));
            if (writes && Images.IsIso(device))
            {
                throw new InputException($"{InputException.Quote(path)} is an ISO 9660 image, which is read-only.");
            }

            return use(device);
        }
        catch (IOException cause)
        {
            var verb = writes ? "written" : "read";
            throw new InputException($"{InputException.Quote(path)} cannot be {verb}: {cause.Message}", cause);
        }
    }

    /// <summary>Mounts a FAT or ISO 9660 volume read-only for the length of a call.</summary>
    public int ReadVolume(ParseResult parsed, FatOptions options, Action<IVolume, IBlockDevice> read) =>
        UseDevice(parsed, writes: false, device =>
        {
            var volume = Images.MountReadOnly(device, WithNames(options, parsed));
            read(volume, device);
            return ExitCode.Success;
        });

    /// <summary>
    /// Mounts a FAT volume for the length of a call that changes it. If the change is refused, whatever was not yet
    /// synced is dropped. A volume with a fault of at least <paramref name="minRefusedSeverity"/> is not mounted.
    /// </summary>
    public int ChangeVolume(
        ParseResult parsed,
        FatOptions options,
        Action<FatVolume> change,
        Severity minRefusedSeverity = Severity.Damage
    )
    {
        return UseDevice(parsed, writes: true, device =>
        {
            CheckBeforeWriting(device, minRefusedSeverity);
            var volume = new FatVolume(device, WithNames(options, parsed));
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
            return ExitCode.Success;
        });
    }

    // Writing to a damaged volume spreads the damage.
    private static void CheckBeforeWriting(IBlockDevice device, Severity minRefusedSeverity)
    {
        var worst = new Checker(device).Findings.MaxBy(finding => finding.Severity);
        if (worst is null)
        {
            return;
        }

        var message = $"The image needs dosfs fsck --repair. {worst}";
        if (worst.Severity >= minRefusedSeverity)
        {
            throw new InputException(message);
        }

        Terminal.Warn(message);
    }

    private FatOptions WithNames(FatOptions options, ParseResult parsed) =>
        options with
        {
            Names = parsed.GetValue(Names),
        };
}
