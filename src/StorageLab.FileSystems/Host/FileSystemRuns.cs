namespace StorageLab.FileSystems.Host;

/// <summary>Extension methods that run a sequence of calls on a simulated file system.</summary>
public static class FileSystemRuns
{
    private const int CallsPerTick = 1024;

    /// <summary>
    /// Performs the calls and a final sync, and returns the simulated seconds that they took. <paramref name="tick"/>
    /// is called at intervals, and may throw to stop the run.
    /// </summary>
    public static double Time(this IFileSystem files, IEnumerable<FileCall> calls, Action? tick = null)
    {
        var startMs = files.Queue.Clock.NowMs;
        files.Run(calls, tick);
        return (files.Queue.Clock.NowMs - startMs) / 1e3;
    }

    /// <summary>Performs the calls and a final sync, for a caller that does not need their time.</summary>
    internal static void Run(this IFileSystem files, IEnumerable<FileCall> calls, Action? tick = null)
    {
        var count = 0;
        foreach (var call in calls.Append(new FileCall(CallKind.Sync)))
        {
            files.Perform(call);
            if (count % CallsPerTick == 0)
            {
                tick?.Invoke();
            }

            count++;
        }
    }
}
