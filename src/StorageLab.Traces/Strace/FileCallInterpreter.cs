using System.Globalization;

namespace StorageLab.Traces.Strace;

/// <summary>
/// Knows what each system call does and where it has its arguments. It follows descriptors and positions, and passes
/// what touches files to the recorder.
/// </summary>
internal sealed class FileCallInterpreter(ProcessTable processes, FileActivityRecorder recorder)
{
    // These calls return a new descriptor that is no file.
    private static readonly HashSet<string> NonFileOpeners =
    [
        "socket",
        "accept",
        "accept4",
        "eventfd",
        "eventfd2",
        "timerfd_create",
        "signalfd",
        "signalfd4",
        "inotify_init",
        "inotify_init1",
        "memfd_create",
    ];

    // Each call sets this to the process that made it.
    private TracedProcess process = new();

    public void Apply(string pid, long timeNs, SystemCall call)
    {
        process = processes.GetOrAdd(pid);
        recorder.BeginCall(timeNs, call.Seconds);
        if (call[0].StartsWith($"{StraceValue.WorkingDirectory}<", StringComparison.Ordinal))
        {
            process.WorkingDirectory = StraceValue.ParseAnnotation(call[0]) ?? process.WorkingDirectory;
        }

        // A call that failed has a negative result, and so no number here.
        var result = StraceValue.ParseNumber(call.Result);
        if (ProcessTable.IsFork(call.Name))
        {
            var child = result?.ToString(CultureInfo.InvariantCulture) ?? "failed";
            processes.FinishFork(pid, child, sharesFiles: call.Arguments.Any(ProcessTable.SharesFiles));
        }
        else if (result is { } value)
        {
            ApplyToDescriptors(call, value);
            ApplyToContent(call, value);
            ApplyToNames(call);
        }
    }

    private void ApplyToDescriptors(SystemCall call, long result)
    {
        switch (call.Name)
        {
            case "open" or "open64":
                Open(result, call, process.ResolvePath(call[0]), flags: call[1]);
                break;
            case "creat":
                Open(result, call, process.ResolvePath(call[0]), flags: "O_CREAT|O_TRUNC");
                break;
            case "openat" or "openat2":
                Open(result, call, PathAt(call, 0), flags: call[2]);
                break;
            case "close" when StraceValue.ParseNumber(call[0]) is { } descriptor:
                process.Descriptors.Remove(descriptor);
                break;
            case "dup" or "dup2" or "dup3":
            case "fcntl" or "fcntl64" when call[1].StartsWith("F_DUPFD", StringComparison.Ordinal):
                process.Descriptors[result] = process.ResolveDescriptor(call[0]) ?? OpenFile.NotAFile;
                break;
            case "pipe" or "pipe2":
                OpenPipe(ends: call[0]);
                break;
            case "socketpair":
                OpenPipe(ends: call[3]);
                break;
            case "lseek":
                Seek(call, result);
                break;
            case { } name when NonFileOpeners.Contains(name):
                process.Descriptors[result] = OpenFile.NotAFile;
                break;
        }
    }

    private void ApplyToContent(SystemCall call, long result)
    {
        switch (call.Name)
        {
            case "read" or "readv":
                Transfer(Operation.Read, call[0], offset: null, result);
                break;
            case "write" or "writev":
                Transfer(Operation.Write, call[0], offset: null, result);
                break;
            case "pread" or "pread64" or "preadv" or "preadv2":
                Transfer(Operation.Read, call[0], StraceValue.ParseNumber(call[3]), result);
                break;
            case "pwrite" or "pwrite64" or "pwritev" or "pwritev2":
                Transfer(Operation.Write, call[0], StraceValue.ParseNumber(call[3]), result);
                break;
            case "copy_file_range" or "splice":
                Transfer(Operation.Read, call[0], StraceValue.ParseNumber(call[1]), result);
                Transfer(Operation.Write, call[2], StraceValue.ParseNumber(call[3]), result);
                break;
            case "sendfile" or "sendfile64":
                Transfer(Operation.Read, call[1], StraceValue.ParseNumber(call[2]), result);
                Transfer(Operation.Write, call[0], offset: null, result);
                break;
            case "fsync" or "fdatasync" or "sync_file_range":
                recorder.Flush(PathOfDescriptor(call[0]));
                break;
            case "ftruncate" or "ftruncate64":
                recorder.Truncate(PathOfDescriptor(call[0]), StraceValue.ParseNumber(call[1]) ?? 0);
                break;
            case "truncate" or "truncate64":
                recorder.Truncate(process.ResolvePath(call[0]), StraceValue.ParseNumber(call[1]) ?? 0);
                break;
        }
    }

    private void ApplyToNames(SystemCall call)
    {
        switch (call.Name)
        {
            case "chdir":
                process.WorkingDirectory = process.ResolvePath(call[0]);
                break;
            case "fchdir":
                process.WorkingDirectory = PathOfDescriptor(call[0]);
                break;
            case "mkdir":
                recorder.MakeDirectory(process.ResolvePath(call[0]));
                break;
            case "mkdirat":
                recorder.MakeDirectory(PathAt(call, 0));
                break;
            case "rmdir":
                recorder.RemoveDirectory(process.ResolvePath(call[0]));
                break;
            case "unlink":
                recorder.Remove(process.ResolvePath(call[0]));
                break;
            case "unlinkat" when call[2].Contains("AT_REMOVEDIR", StringComparison.Ordinal):
                recorder.RemoveDirectory(PathAt(call, 0));
                break;
            case "unlinkat":
                recorder.Remove(PathAt(call, 0));
                break;
            case "rename":
                recorder.Rename(process.ResolvePath(call[0]), process.ResolvePath(call[1]));
                break;
            case "renameat" or "renameat2":
                recorder.Rename(PathAt(call, 0), PathAt(call, 2));
                break;
        }
    }

    /// <summary>
    /// Resolves a path of a call that ends in "at". Such a call puts a directory's descriptor before each path.
    /// </summary>
    private string PathAt(SystemCall call, int directoryArgument) =>
        process.ResolvePath(call[directoryArgument + 1], call[directoryArgument]);

    /// <summary>Returns the path of a descriptor's file, or an empty path if it is not known.</summary>
    private string PathOfDescriptor(string argument) => process.ResolveDescriptor(argument)?.Path ?? "";

    private void Open(long descriptor, SystemCall call, string resolvedPath, string flags)
    {
        var path = StraceValue.ParseAnnotation(call.Result) ?? resolvedPath;
        var appends = flags.Contains("O_APPEND", StringComparison.Ordinal);
        process.Descriptors[descriptor] = new OpenFile(path, appends);
        recorder.Open(path, flags);
    }

    private void OpenPipe(string ends)
    {
        foreach (var end in ends.Split(", "))
        {
            if (StraceValue.ParseNumber(end) is { } descriptor)
            {
                process.Descriptors[descriptor] = OpenFile.NotAFile;
            }
        }
    }

    private void Seek(SystemCall call, long newPosition)
    {
        var file = process.ResolveDescriptor(call[0]);
        if (file is null || file == OpenFile.NotAFile)
        {
            return;
        }

        file.Position = newPosition;
        if (call[1] == "0" && call[2] == "SEEK_END")
        {
            recorder.NoteLength(file.Path, newPosition);
        }
    }

    private void Transfer(Operation operation, string descriptor, long? offset, long bytes)
    {
        if (bytes == 0)
        {
            return;
        }

        if (process.ResolveDescriptor(descriptor) is { } file)
        {
            recorder.Transfer(operation, file, offset, bytes);
        }
        else
        {
            recorder.SkipTransfer(StraceValue.ParseNumber(descriptor));
        }
    }
}
