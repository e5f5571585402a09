using System.CommandLine;
using StorageLab.Core;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Experiments.Inputs;

namespace StorageLab.App.Cli;

internal static class DrivesCommand
{
    public static Command Create()
    {
        var id = new Argument<string?>("DRIVE")
        {
            Description = "A catalogue id, or a DiskSim .parv file.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("drives", "List the catalogue's drives, or print one as JSON to edit.") { id };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(id) is not { } one)
            {
                Terminal.Table(
                    [("Drive", false), ("Name", false)],
                    DriveCatalogue.All.Select(drive => new[] { drive.Id, drive.Name })
                );
                return;
            }

            var found = DriveCatalogue.Find(one)
                ?? DriveFiles.TryRead(new PathResolver().Resolve(one))
                ?? throw new InputException(
                    $"{InputException.Quote(one)} is neither a drive in JSON nor one of DiskSim's."
                );
            using var output = Console.OpenStandardOutput();
            DriveDescription.Write(output, found);
            output.WriteByte((byte)'\n');
            Terminal.Warn(found.Warnings);
        });
        return command;
    }
}
