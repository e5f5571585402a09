using System.CommandLine;
using StorageLab.Core;
using StorageLab.Runs;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Cli;

/// <summary>The options that name an installation.</summary>
internal sealed class DataOptions
{
    private readonly Option<string> data = new("--data")
    {
        Description = "The folder for datasets, results and the SQLite database.",
        HelpName = "DIR",
        DefaultValueFactory = _ =>
            Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "storagelab"
            ),
    };

    private readonly SettingOption database = new(
        "--database",
        "CONNECTION",
        "A PostgreSQL connection string, to use that in place of SQLite."
    );

    public DataOptions(Command command)
    {
        command.Add(data);
        command.Add(database);
    }

    public DataFolder Folder(ParseResult parsed) =>
        new(
            parsed.GetRequiredValue(data) is { Length: > 0 } folder
                ? folder
                : throw new InputException("--data needs a folder.")
        )
        {
            Postgres = database.Value(parsed) is { } text ? PostgresAddress.Parse(text) : null,
        };
}
