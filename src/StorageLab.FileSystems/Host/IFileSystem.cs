namespace StorageLab.FileSystems.Host;

/// <summary>A file system on a simulated drive.</summary>
public interface IFileSystem
{
    /// <summary>The queue of its drive, which also keeps the time.</summary>
    HostDisk Queue { get; }

    /// <summary>
    /// Performs the call. A write makes its file, and any directory above it, if they are missing. Other calls do
    /// nothing on a path that does not exist.
    /// </summary>
    /// <exception cref="Core.InputException">The file system is full.</exception>
    void Perform(in FileCall fileCall);
}
