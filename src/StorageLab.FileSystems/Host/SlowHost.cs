namespace StorageLab.FileSystems.Host;

/// <summary>A file system behind a processor that takes time: for each call, and for each byte that it copies. Programs read and write 16 KiB at a time.</summary>
public sealed class SlowHost(IFileSystem files, double callMs, double copyMbPerSecond) : IFileSystem
{
    private const int CallBytes = 16 << 10;

    public HostDisk Queue => files.Queue;

    public void Perform(in FileCall fileCall)
    {
        var movesData = fileCall.Kind is CallKind.Read or CallKind.Write;
        var done = 0L;
        do
        {
            var bytes = movesData ? Math.Min(CallBytes, fileCall.Bytes - done) : 0;
            files.Perform(movesData ? fileCall with { Offset = fileCall.Offset + done, Bytes = bytes } : fileCall);
            Queue.Clock.NowMs += callMs + (bytes / copyMbPerSecond / 1e3);
            done += bytes;
        } while (movesData && done < fileCall.Bytes);
    }
}
