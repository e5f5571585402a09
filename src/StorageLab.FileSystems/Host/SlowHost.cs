namespace StorageLab.FileSystems.Host;

/// <summary>
/// A file system behind a processor that takes time for each call, and for each byte that it copies. Programs read and
/// write 16 KiB at a time.
/// </summary>
public sealed class SlowHost(IFileSystem files, double callMs, double copyMbPerSecond) : IFileSystem
{
    private const int MaxCallBytes = 16 << 10;

    public HostDisk Queue => files.Queue;

    public void Perform(in FileCall fileCall)
    {
        if (fileCall.Kind is not (CallKind.Read or CallKind.Write))
        {
            PerformAndCharge(fileCall, copiedBytes: 0);
            return;
        }

        // A transfer of no bytes is still one call.
        var done = 0L;
        do
        {
            var bytes = Math.Min(MaxCallBytes, fileCall.Bytes - done);
            PerformAndCharge(fileCall with { Offset = fileCall.Offset + done, Bytes = bytes }, bytes);
            done += bytes;
        } while (done < fileCall.Bytes);
    }

    private void PerformAndCharge(in FileCall call, long copiedBytes)
    {
        files.Perform(call);
        var copyMs = copiedBytes / copyMbPerSecond / 1e3;
        Queue.Clock.NowMs += callMs + copyMs;
    }
}
