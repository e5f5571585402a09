using System.CommandLine;
using StorageLab.Core;
using StorageLab.Runs;

namespace StorageLab.App.Cli;

internal sealed class DataOption : Option<string>
{
    public DataOption()
        : base("--data")
    {
        (Description, HelpName) = ("The folder for the database, datasets and results.", "DIR");
        DefaultValueFactory = _ => Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "storagelab");
    }

    public DataFolder Folder(ParseResult parsed) => new(parsed.GetRequiredValue(this) is { Length: > 0 } folder ? folder : throw new InputException("--data needs a folder."));
}
