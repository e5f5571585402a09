using System.CommandLine;
using System.Runtime.InteropServices;
using StorageLab.Core;
using StorageLab.DosFs;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Fuse;
using StorageLab.DosFs.Host;

namespace StorageLab.App.Cli.DosFs;

internal static class MountCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("FOLDER");
        var readOnly = new Option<bool>("--read-only")
        {
            Description = "Change nothing. An ISO 9660 image is always mounted so.",
        };
        var plain = new Option<bool>("--plain") { Description = "Store no UNIX attributes." };
        var owner = new Option<string?>("--owner")
        {
            Description = "Of entries without UNIX attributes. By default, you.",
            HelpName = "USER:GROUP",
        };
        var umask = new Option<string?>("--umask")
        {
            Description = "The permissions that such entries lack. By default, your umask.",
            HelpName = "OCTAL",
        };
        var mask = new Option<string?>("--mode-mask")
        {
            Description = "The permissions that any file may have: 0777 switches setuid off, and 0666 execution too.",
            HelpName = "OCTAL",
        };
        var block = new Option<string>("--block-size")
        {
            Description = "The logical block: the unit of the cache, and the largest request.",
            DefaultValueFactory = _ => "16K",
        };
        var extra = new Option<string[]>("--option", "-o")
        {
            Description = "For FUSE, such as allow_other, suid or dev.",
        };
        var command = ImageArguments.Command(
            "mount",
            "Mount an image through FUSE. It stays in the foreground until Ctrl+C or fusermount3 -u.",
            folder,
            readOnly,
            plain,
            owner,
            umask,
            mask,
            block,
            extra,
            ImageArguments.Names
        );
        command.SetAction(parsed =>
        {
            var ids = ImageArguments.Ids(parsed.GetValue(owner)) ?? (HostFiles.User, HostFiles.Group);
            var options = new FatOptions
            {
                WritesExtensions = !parsed.GetValue(plain),
                WritesSerials = true,
                Owner = ids.Item1,
                Group = ids.Item2,
                Umask = Octal(umask, parsed) ?? HostFiles.Umask,
                ModeMask = Octal(mask, parsed) ?? UnixAttributes.AllPermissions,
                BlockBytes = int.CreateSaturating(ByteSize.Parse("--block-size", parsed.GetRequiredValue(block))),
                CacheBytes = 32 << 20,
            };

            // These outlast the volume, so that a second signal cannot cut its last sync short.
            using var stop = new CancellationTokenSource();
            PosixSignalRegistration StopOn(PosixSignal signal) => PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = true;
                    stop.Cancel();
                });
            using PosixSignalRegistration interrupt = StopOn(PosixSignal.SIGINT),
                terminate = StopOn(PosixSignal.SIGTERM),
                hangUp = StopOn(PosixSignal.SIGHUP);
            int Serve(IVolume volume)
            {
                FuseMount.Serve(
                    volume,
                    parsed.GetRequiredValue(folder),
                    parsed.GetValue(extra) ?? [],
                    message => Terminal.Warn([message]),
                    stop.Token
                );
                return 0;
            }

            return
                parsed.GetValue(readOnly)
                || ImageArguments.Use(parsed, writes: false, device => Images.IsIso(device) ? 1 : 0) == 1
                ? ImageArguments.Read(parsed, (volume, _) => Serve(volume), options)
                : ImageArguments.Change(parsed, options, volume => Serve(volume));
        });
        return command;
    }

    private static int? Octal(Option<string?> option, ParseResult parsed) =>
        parsed.GetValue(option) is not { } text ? null
        : text.Length is > 0 and <= 4 && text.All(digit => digit is >= '0' and <= '7') ? Convert.ToInt32(text, 8)
        : throw new InputException(
            $"{option.Name} takes up to four octal digits, such as 022, not {InputException.Quote(text)}."
        );
}
