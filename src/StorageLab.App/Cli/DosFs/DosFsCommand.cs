using System.CommandLine;

namespace StorageLab.App.Cli.DosFs;

internal sealed class DosFsCommand : Command
{
    public DosFsCommand()
        : base("dosfs", "Make, check, fill and mount FAT images with UNIX attributes, and read ISO 9660 images.")
    {
        Add(new MkfsCommand());
        Add(new FsckCommand());
        Add(new ListCommand());
        Add(new GetCommand());
        Add(new PutCommand());
        Add(new RemoveCommand());
        Add(new MountCommand());
        Add(new DumpCommand());
        Add(new TuneCommand());
        Add(new BadsectCommand());
    }
}
