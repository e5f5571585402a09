using System.Diagnostics;
using System.Runtime.InteropServices;
using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Fuse;

/// <summary>Serves a volume at a folder, on the calling thread, one request at a time.</summary>
public static unsafe class FuseMount
{
    private const int IdleMs = 200;
    private const int MaxUnsyncedSeconds = 5;
    private const int Interrupted = 4;
    private const int TryAgain = 11;

    /// <summary>
    /// Returns when the folder is unmounted or <paramref name="stop"/> is set; the caller then unmounts the volume. Changes are synced after a pause in the requests, and every five seconds.
    /// <paramref name="log"/> is told the cause of refusals that an error number does not explain.
    /// </summary>
    /// <exception cref="InputException">It cannot be mounted.</exception>
    public static void Serve(
        IVolume volume,
        string folder,
        IEnumerable<string> options,
        Action<string> log,
        CancellationToken stop
    )
    {
        var writable = volume is FatVolume { Options.IsReadOnly: false } fat ? fat : null;
        using var handle = new GCHandle<FuseRequests>(new FuseRequests(volume, writable, log));
        var session = Start(
            folder,
            [
                "default_permissions",
                "auto_unmount",
                "fsname=dosfs",
                "subtype=dosfs",
                writable is null ? "ro" : "rw",
                .. options,
            ],
            GCHandle<FuseRequests>.ToIntPtr(handle)
        );
        var buffer = stackalloc byte[LibFuse.ReplyBytes];
        try
        {
            var ready = new LibFuse.PollRequest(LibFuse.Descriptor(session), Events: 1);
            var sinceSync = Stopwatch.StartNew();
            while (!stop.IsCancellationRequested)
            {
                var isIdle = LibFuse.Poll(&ready, 1, IdleMs) <= 0;
                var received = isIdle ? -TryAgain : LibFuse.Receive(session, buffer);
                if (received > 0)
                {
                    LibFuse.Process(session, buffer);
                }
                else if (received is not (-Interrupted or -TryAgain))
                {
                    break;
                }

                if (isIdle || sinceSync.Elapsed.TotalSeconds >= MaxUnsyncedSeconds)
                {
                    writable?.Sync();
                    sinceSync.Restart();
                }
            }
        }
        finally
        {
            LibFuse.Unmount(session);
            LibFuse.Destroy(session);
        }
    }

    private static nint Start(string folder, string[] options, nint userData)
    {
        if (!LibFuse.IsSupported || !Directory.Exists(folder))
        {
            throw new InputException(
                LibFuse.IsSupported
                    ? $"{InputException.Quote(folder)} is not a folder."
                    : "Mounting needs Linux on x64 or Arm64. Elsewhere, use dosfs get and put."
            );
        }

        nint[] values =
        [
            Marshal.StringToCoTaskMemUTF8("dosfs"),
            Marshal.StringToCoTaskMemUTF8($"-o{string.Join(',', options)}"),
            0,
        ];
        try
        {
            fixed (nint* first = values)
            fixed (nint* operations = FuseCallbacks.Table())
            {
                var arguments = new LibFuse.Arguments(2, (nint)first);
                var session = LibFuse.NewSession(
                    &arguments,
                    (void**)operations,
                    (nuint)(FuseCallbacks.Count * sizeof(nint)),
                    userData
                );
                return session != 0 && LibFuse.Mount(session, Path.GetFullPath(folder)) == 0
                    ? session
                    : throw new InputException(
                        $"{InputException.Quote(folder)} cannot be mounted{(session == 0 ? " with these options" : ". It needs fusermount3, and access to /dev/fuse and to the folder")}."
                    );
            }
        }
        catch (DllNotFoundException missing)
        {
            throw new InputException("Mounting needs libfuse3. On Debian and Ubuntu, install fuse3.", missing);
        }
        finally
        {
            Array.ForEach(values, Marshal.FreeCoTaskMem);
        }
    }
}
