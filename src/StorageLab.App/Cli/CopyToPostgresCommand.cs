using System.CommandLine;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Cli;

internal sealed class CopyToPostgresCommand : Command
{
    private readonly Option<bool> replace = BackupSupport.CreateReplaceOption();
    private readonly DataOptions data;

    public CopyToPostgresCommand()
        : base("copy-to-postgres", "Copy the data folder's SQLite database into PostgreSQL. Stop the server first.")
    {
        Add(replace);
        data = new DataOptions(this);
        SetAction(Execute);
    }

    private int Execute(ParseResult parsed)
    {
        var outcome = Backup.CopyToPostgres(data.ReadFolder(parsed), parsed.GetValue(replace));
        return BackupSupport.Report("Copied", outcome);
    }
}
