using System.CommandLine;
using StorageLab.Core;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Experiments.Inputs;

namespace StorageLab.App.Cli;

internal sealed class DrivesCommand : Command
{
    private readonly Argument<string?> driveName = new("DRIVE")
    {
        Description = "A catalogue id, or a DiskSim .parv file.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public DrivesCommand()
        : base("drives", "List the catalogue's drives, or print one as JSON to edit.")
    {
        Add(driveName);
        SetAction(Execute);
    }

    private void Execute(ParseResult parsed)
    {
        if (parsed.GetValue(driveName) is { } idOrPath)
        {
            PrintDrive(idOrPath);
        }
        else
        {
            ListDrives();
        }
    }

    private static void ListDrives()
    {
        var rows = DriveCatalogue.All.Select(drive => new[] { drive.Id, drive.Name });
        Terminal.PrintTable([new("Drive"), new("Name")], rows);
    }

    private static void PrintDrive(string idOrPath)
    {
        var drive = DriveCatalogue.Find(idOrPath) ?? DriveFiles.TryRead(new PathResolver().Resolve(idOrPath));
        if (drive is null)
        {
            throw new InputException(
                $"{InputException.Quote(idOrPath)} is neither a drive in JSON nor one of DiskSim's."
            );
        }

        using var output = Console.OpenStandardOutput();
        DriveDescription.Write(output, drive);
        output.WriteByte((byte)'\n');
        Terminal.Warn(drive.Warnings);
    }
}
