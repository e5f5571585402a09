using System.CommandLine;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Cli;

internal sealed class RestoreCommand : Command
{
    private readonly Argument<string> source = new("BACKUP")
    {
        Description = "A backup's folder, or a database in the data folder's backups.",
    };
    private readonly Option<bool> replace = BackupSupport.CreateReplaceOption();
    private readonly DataOptions data;

    public RestoreCommand()
        : base("restore", "Put a backup in place. The server may be running.")
    {
        Add(source);
        Add(replace);
        data = new DataOptions(this);
        SetAction(Execute);
    }

    private int Execute(ParseResult parsed)
    {
        var folder = data.ReadFolder(parsed);
        var sourcePath = BackupSupport.ReadPath(parsed, source);
        var outcome = Backup.Restore(folder, sourcePath, parsed.GetValue(replace));
        return BackupSupport.Report("Restored", outcome);
    }
}
