using System.CommandLine;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Cli;

internal sealed class BackupCommand : Command
{
    private readonly Argument<string> target = new("FOLDER") { Description = "A new folder for the backup." };
    private readonly DataOptions data;

    public BackupCommand()
        : base("backup", "Copy the database, the datasets and the results' files. The server may be running.")
    {
        Add(target);
        data = new DataOptions(this);
        SetAction(Execute);
    }

    private int Execute(ParseResult parsed)
    {
        var folder = data.ReadFolder(parsed);
        var targetPath = BackupSupport.ReadPath(parsed, target);
        var outcome = Backup.Take(folder, targetPath);
        return BackupSupport.Report("Backed up", outcome);
    }
}
