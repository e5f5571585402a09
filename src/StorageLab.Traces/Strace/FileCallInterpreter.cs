using System.Globalization;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Strace;

/// <summary>Follows descriptors and positions through system calls, and turns those that touch stored files into records.</summary>
internal sealed class FileCallInterpreter(ReadContext context, Action<TraceRecord> emit)
{
    private static readonly OpenFile NoFile = new("");

    // The lengths that the trace has revealed, for appends and to tell a new file from one that is opened again.
    private readonly Dictionary<string, long> lengths = [];
    private TraceRecord stamp;
    private Process process = new();
    private long unresolved;
    private long notFiles;

    public ProcessTable Processes { get; } = new();

    public void Apply(string pid, long timeNs, SystemCall call)
    {
        process = Processes.Get(pid);
        stamp = new TraceRecord
        {
            TimeNs = timeNs,
            ResponseNs = call.Seconds is { } seconds ? TimeUnit.ToNanoseconds(seconds) : TraceRecord.None,
        };
        if (call[0].StartsWith("AT_FDCWD<", StringComparison.Ordinal))
        {
            process.Folder = SystemCall.AnnotationOf(call[0]) ?? process.Folder;
        }

        var result = SystemCall.Number(call.Result);
        if (ProcessTable.IsFork(call.Name))
        {
            Processes.Forked(
                pid,
                result?.ToString(CultureInfo.InvariantCulture) ?? "failed",
                call.Arguments.Any(argument => argument.Contains("CLONE_FILES", StringComparison.Ordinal))
            );
        }
        else if (result is { } value)
        {
            ApplyToDescriptors(call, value);
            ApplyToContent(call, value);
            ApplyToNames(call);
        }
    }

    public void Report()
    {
        context.Log.Note(
            $"Sizes are what the calls returned. Left out: failed and empty calls, mapped memory, and {NumberText.Count(notFiles, "transfer")} on pipes, sockets, terminals, /proc and /sys."
        );
        context.Log.Warn(
            unresolved == 0
                ? []
                :
                [
                    $"Left out {NumberText.Count(unresolved, "transfer")} on descriptors whose opening the trace does not show. Record with strace -y to include them.",
                ]
        );
    }

    private static bool IsStored(string path) =>
        path.Length > 0
        && !path.StartsWith("/proc/", StringComparison.Ordinal)
        && !path.StartsWith("/sys/", StringComparison.Ordinal)
        && (
            !path.StartsWith("/dev/", StringComparison.Ordinal)
            || path[5..]
                is ['s' or 'v', 'd', ..]
                    or ['n', 'v', 'm', 'e', ..]
                    or ['m', 'd' or 'a', ..]
                    or ['d', 'm', '-', ..]
                    or ['x', 'v', 'd', ..]
        );

    private void ApplyToDescriptors(SystemCall call, long result)
    {
        switch (call.Name)
        {
            case "open" or "open64":
                Open(result, call, PathOf(call, -1, 0), call[1]);
                break;
            case "creat":
                Open(result, call, PathOf(call, -1, 0), "O_CREAT|O_TRUNC");
                break;
            case "openat" or "openat2":
                Open(result, call, PathOf(call, 0, 1), call[2]);
                break;
            case "close":
                process.Descriptors.Remove(SystemCall.Number(call[0]) ?? -1);
                break;
            case "dup" or "dup2" or "dup3":
            case "fcntl" or "fcntl64" when call[1].StartsWith("F_DUPFD", StringComparison.Ordinal):
                process.Descriptors[result] = FileOf(call[0]) ?? NoFile;
                break;
            case "socket"
            or "accept"
            or "accept4"
            or "eventfd"
            or "eventfd2"
            or "timerfd_create"
            or "signalfd"
            or "signalfd4"
            or "inotify_init"
            or "inotify_init1"
            or "memfd_create":
                process.Descriptors[result] = NoFile;
                break;
            case "pipe" or "pipe2" or "socketpair":
                foreach (
                    var end in call[call.Name == "socketpair" ? 3 : 0]
                        .Split(", ")
                        .Select(SystemCall.Number)
                        .OfType<long>()
                )
                {
                    process.Descriptors[end] = NoFile;
                }

                break;
            case "lseek" when FileOf(call[0]) is { } file && file != NoFile:
                file.Position = result;
                if (call[2] == "SEEK_END" && call[1] == "0")
                {
                    lengths[file.Path] = result;
                }

                break;
            case "chdir":
                process.Folder = PathOf(call, -1, 0);
                break;
            case "fchdir":
                process.Folder = FileOf(call[0])?.Path ?? "";
                break;
        }
    }

    private void ApplyToContent(SystemCall call, long result)
    {
        switch (call.Name)
        {
            case "read" or "readv" or "write" or "writev":
                Transfer(call.Name[0] == 'r' ? Operation.Read : Operation.Write, call[0], null, result);
                break;
            case "pread" or "pread64" or "preadv" or "preadv2" or "pwrite" or "pwrite64" or "pwritev" or "pwritev2":
                Transfer(
                    call.Name[1] == 'r' ? Operation.Read : Operation.Write,
                    call[0],
                    SystemCall.Number(call[3]),
                    result
                );
                break;
            case "copy_file_range" or "splice":
                Transfer(Operation.Read, call[0], SystemCall.Number(call[1]), result);
                Transfer(Operation.Write, call[2], SystemCall.Number(call[3]), result);
                break;
            case "sendfile" or "sendfile64":
                Transfer(Operation.Read, call[1], SystemCall.Number(call[2]), result);
                Transfer(Operation.Write, call[0], null, result);
                break;
            case "fsync" or "fdatasync" or "sync_file_range":
                Emit("fsync", Operation.Flush, FileOf(call[0])?.Path);
                break;
            case "ftruncate" or "ftruncate64":
                Truncate(FileOf(call[0])?.Path, SystemCall.Number(call[1]) ?? 0);
                break;
            case "truncate" or "truncate64":
                Truncate(PathOf(call, -1, 0), SystemCall.Number(call[1]) ?? 0);
                break;
        }
    }

    private void ApplyToNames(SystemCall call)
    {
        // The calls that end in "at" put a directory's descriptor before each path.
        var (folder, path) = call.Name is "unlinkat" or "mkdirat" or "renameat" or "renameat2" ? (0, 1) : (-1, 0);
        switch (call.Name)
        {
            case "rmdir":
            case "unlinkat" when call[2].Contains("AT_REMOVEDIR", StringComparison.Ordinal):
                Emit("rmdir", Operation.RemoveDirectory, PathOf(call, folder, path));
                break;
            case "unlink" or "unlinkat":
                lengths.Remove(PathOf(call, folder, path));
                Emit("remove", Operation.Remove, PathOf(call, folder, path));
                break;
            case "mkdir" or "mkdirat":
                Emit("mkdir", Operation.MakeDirectory, PathOf(call, folder, path));
                break;
            case "rename" or "renameat" or "renameat2":
                var from = PathOf(call, folder, path);
                var to = folder < 0 ? PathOf(call, -1, 1) : PathOf(call, 2, 3);
                lengths[to] = lengths.Remove(from, out var length) ? length : 0;
                stamp = stamp with { Target = context.Files.IndexOf(to) };
                Emit("rename", Operation.Rename, from);
                break;
        }
    }

    private string PathOf(SystemCall call, int folder, int path) =>
        SystemCall.StringOf(call[path]) is { } name
            ? process.Resolve(
                name,
                folder < 0 || call[folder].StartsWith("AT_FDCWD", StringComparison.Ordinal)
                    ? null
                    : FileOf(call[folder])?.Path
            )
            : "";

    // What -y prints wins over what was followed: it knows inherited descriptors, and renames.
    private OpenFile? FileOf(string argument)
    {
        if (SystemCall.Number(argument) is not { } descriptor)
        {
            return null;
        }

        var followed = process.Descriptors.GetValueOrDefault(descriptor);
        return
            SystemCall.AnnotationOf(argument)?.Replace(" (deleted)", "", StringComparison.Ordinal) is { } path
            && path != followed?.Path
            ? process.Descriptors[descriptor] = path.StartsWith('/')
                ? new OpenFile(path, followed?.Appends ?? false) { Position = followed?.Position ?? 0 }
                : NoFile
            : followed;
    }

    private void Open(long descriptor, SystemCall call, string path, string flags)
    {
        path = SystemCall.AnnotationOf(call.Result) ?? path;
        process.Descriptors[descriptor] = new OpenFile(path, flags.Contains("O_APPEND", StringComparison.Ordinal));
        if (lengths.TryAdd(path, 0) && flags.Contains("O_CREAT", StringComparison.Ordinal))
        {
            Emit("create", Operation.Create, path);
        }
        else if (flags.Contains("O_TRUNC", StringComparison.Ordinal))
        {
            Truncate(path, 0);
        }
    }

    private void Truncate(string? path, long length)
    {
        lengths[path ?? ""] = length;
        stamp = stamp with { SizeBytes = length };
        Emit("truncate", Operation.Truncate, path);
    }

    private void Transfer(Operation operation, string descriptor, long? offset, long bytes)
    {
        if (bytes == 0)
        {
            return;
        }

        if (FileOf(descriptor) is not { } file || !IsStored(file.Path))
        {
            // Standard input, output and error are seldom files, and are not worth a warning.
            _ = FileOf(descriptor) is null && SystemCall.Number(descriptor) > 2 ? unresolved++ : notFiles++;
            return;
        }

        var start = Math.Min(
            1L << 60,
            operation == Operation.Write && file.Appends
                ? lengths.GetValueOrDefault(file.Path)
                : offset ?? file.Position
        );
        file.Position = offset is null ? start + bytes : file.Position;
        lengths[file.Path] = Math.Max(lengths.GetValueOrDefault(file.Path), start + bytes);
        stamp = stamp with { OffsetBytes = start, SizeBytes = bytes };
        Emit(operation == Operation.Read ? "read" : "write", operation, file.Path);
    }

    private void Emit(string name, Operation operation, string? path)
    {
        if (path is not null && IsStored(path))
        {
            emit(
                stamp with
                {
                    Operation = context.Operations.Count(name, operation),
                    File = context.Files.IndexOf(path),
                }
            );
        }
    }
}
