namespace StorageLab.App.Tests.Harness;

/// <summary>A real file system that can be filled: a tmpfs in a temporary folder.</summary>
internal sealed class SmallDisk : IDisposable
{
    private readonly TempFolder folder;

    public SmallDisk()
    {
        Prerequisites.Need(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess,
            "root on Linux, to mount a tmpfs"
        );
        folder = new();
        Prerequisites.Run(Prerequisites.Program("mount"), ["-t", "tmpfs", "-o", "size=64m", "tmpfs", Root]);
    }

    public string Root => folder.Root;

    public void Fill()
    {
        using var ballast = new FileStream(
            folder.PathOf("ballast"),
            FileMode.Append,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        var block = new byte[4096];
        Assert.Throws<IOException>(void () =>
        {
            while (true)
            {
                ballast.Write(block);
            }
        });
    }

    public void Free() => File.Delete(folder.PathOf("ballast"));

    public void Dispose()
    {
        Prerequisites.Run(Prerequisites.Program("umount"), ["--lazy", Root]);
        folder.Dispose();
    }
}
