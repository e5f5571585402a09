using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Cli;

internal static class BackupCommands
{
    public static Command Take()
    {
        var target = new Argument<string>("FOLDER") { Description = "A new folder for the backup." };
        var command = new Command(
            "backup",
            "Copy the database, the datasets and the results' files. The server may be running."
        )
        {
            target,
        };
        var data = new DataOptions(command);
        command.SetAction(parsed => Tell("Backed up", Backup.Take(data.Folder(parsed), Named(parsed, target))));
        return command;
    }

    public static Command Restore()
    {
        var source = new Argument<string>("BACKUP")
        {
            Description = "A backup's folder, or a database in the data folder's backups.",
        };
        var replace = Replace();
        var command = new Command("restore", "Put a backup in place. The server may be running.") { source, replace };
        var data = new DataOptions(command);
        command.SetAction(parsed =>
            Tell("Restored", Backup.Restore(data.Folder(parsed), Named(parsed, source), parsed.GetValue(replace)))
        );
        return command;
    }

    public static Command CopyToPostgres()
    {
        var replace = Replace();
        var command = new Command(
            "copy-to-postgres",
            "Copy the data folder's SQLite database into PostgreSQL. Stop the server first."
        )
        {
            replace,
        };
        var data = new DataOptions(command);
        command.SetAction(parsed =>
            Tell("Copied", Backup.CopyToPostgres(data.Folder(parsed), parsed.GetValue(replace)))
        );
        return command;
    }

    private static Option<bool> Replace() =>
        new("--replace") { Description = "Go on though the installation is in use. A copy of its database is kept." };

    private static string Named(ParseResult parsed, Argument<string> path) =>
        parsed.GetRequiredValue(path) is { Length: > 0 } text
            ? text
            : throw new InputException($"{path.Name} is empty.");

    private static int Tell(string done, BackupOutcome outcome)
    {
        Console.WriteLine(
            $"{done} {NumberText.Count(outcome.Runs, "run")}.{(outcome.Replaced is null ? "" : $" To undo it, restore {outcome.Replaced}")}"
        );
        Terminal.Warn(outcome.Missing.Select(what => $"The content of {what} was missing."));
        return outcome.Missing.Count == 0 ? 0 : 1;
    }
}
