namespace StorageLab.Traces.Strace;

/// <summary>An open file. Descriptors that were duplicated or inherited share one, and with it the position.</summary>
internal sealed class OpenFile(string path, bool appends = false)
{
    /// <summary>The stand-in for whatever a descriptor refers to that is no file, such as a pipe or a socket.</summary>
    public static OpenFile NotAFile { get; } = new("");

    public string Path => path;

    public bool Appends => appends;

    public long Position { get; set; }
}
