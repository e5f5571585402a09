using System.CommandLine;

namespace StorageLab.App.Cli.DosFs;

internal sealed class RecursiveOption : Option<bool>
{
    public RecursiveOption()
        : base("--recursive", "-r", "-R")
    {
        Description = "With all that lies below.";
    }
}
