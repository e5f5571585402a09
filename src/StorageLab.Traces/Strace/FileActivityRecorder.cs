using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Strace;

/// <summary>
/// Turns what a traced program does to stored files into records, and keeps track of the files' lengths.
/// </summary>
internal sealed class FileActivityRecorder(ReadContext context, Action<TraceRecord> emit)
{
    private const string DeviceDirectory = "/dev/";
    private const int StandardError = 2;

    // The names of block devices start like this. "ma" is the device mapper's directory.
    private static readonly string[] BlockDevicePrefixes = ["sd", "vd", "nvme", "md", "ma", "dm-", "xvd"];

    // The lengths that the trace has revealed serve for appends, and to tell a new file from one that is opened again.
    private readonly Dictionary<string, long> lengths = [];

    // Every record of the current call starts as a copy of this one, which has the call's time and duration.
    private TraceRecord callRecord;
    private long transfersOnUnknownDescriptors;
    private long transfersOnNonFiles;

    public void BeginCall(long timeNs, double? durationSeconds) =>
        callRecord = new TraceRecord
        {
            TimeNs = timeNs,
            ResponseNs = durationSeconds is { } seconds ? TimeUnit.ToNanoseconds(seconds) : TraceRecord.None,
        };

    public void Open(string path, string flags)
    {
        var isNew = lengths.TryAdd(path, 0);
        if (isNew && flags.Contains("O_CREAT", StringComparison.Ordinal))
        {
            Emit("create", Operation.Create, path, callRecord);
        }
        else if (flags.Contains("O_TRUNC", StringComparison.Ordinal))
        {
            Truncate(path, 0);
        }
    }

    /// <summary>Notes a length that a call has revealed without changing it.</summary>
    public void NoteLength(string path, long length) => lengths[path] = length;

    /// <summary>Records a read or a write.</summary>
    /// <param name="operation">Either a read or a write.</param>
    /// <param name="offset">The offset that the call names, or null if it uses and moves the file's position.</param>
    public void Transfer(Operation operation, OpenFile file, long? offset, long bytes)
    {
        if (!IsStored(file.Path))
        {
            transfersOnNonFiles++;
            return;
        }

        var length = lengths.GetValueOrDefault(file.Path);
        var isAppend = operation == Operation.Write && file.Appends;
        var start = Math.Min(isAppend ? length : offset ?? file.Position, StraceValue.MaxNumber);
        if (offset is null)
        {
            file.Position = start + bytes;
        }

        lengths[file.Path] = Math.Max(length, start + bytes);
        var name = operation == Operation.Read ? "read" : "write";
        Emit(name, operation, file.Path, callRecord with { OffsetBytes = start, SizeBytes = bytes });
    }

    /// <summary>Counts a transfer on a descriptor whose opening the trace does not show.</summary>
    public void SkipTransfer(long? descriptor)
    {
        // Standard input, output and error are seldom files, and are not worth a warning.
        if (descriptor > StandardError)
        {
            transfersOnUnknownDescriptors++;
        }
        else
        {
            transfersOnNonFiles++;
        }
    }

    public void Flush(string path) => Emit("fsync", Operation.Flush, path, callRecord);

    public void Truncate(string path, long length)
    {
        lengths[path] = length;
        Emit("truncate", Operation.Truncate, path, callRecord with { SizeBytes = length });
    }

    public void Remove(string path)
    {
        lengths.Remove(path);
        Emit("remove", Operation.Remove, path, callRecord);
    }

    public void Rename(string from, string to)
    {
        lengths.Remove(from, out var length);
        lengths[to] = length;
        var target = context.Files.IndexOf(to);
        Emit("rename", Operation.Rename, from, callRecord with { Target = target });
    }

    public void MakeDirectory(string path) => Emit("mkdir", Operation.MakeDirectory, path, callRecord);

    public void RemoveDirectory(string path) => Emit("rmdir", Operation.RemoveDirectory, path, callRecord);

    /// <summary>Logs what the records leave out. It is called at the end of the trace.</summary>
    public void LogOmissions()
    {
        context.Log.Note(
            "Sizes are what the calls returned. Left out: failed and empty calls, mapped memory, and "
                + $"{NumberText.Count(transfersOnNonFiles, "transfer")} on pipes, sockets, terminals, /proc and /sys."
        );
        if (transfersOnUnknownDescriptors > 0)
        {
            context.Log.Warn(
                $"Left out {NumberText.Count(transfersOnUnknownDescriptors, "transfer")} on descriptors whose opening "
                    + "the trace does not show. Record with strace -y to include them."
            );
        }
    }

    /// <summary>Tells whether a path is known, and names an ordinary file or a block device.</summary>
    private static bool IsStored(string path)
    {
        if (path.StartsWith(DeviceDirectory, StringComparison.Ordinal))
        {
            return IsBlockDevice(path.AsSpan(DeviceDirectory.Length));
        }

        return path.Length > 0
            && !path.StartsWith("/proc/", StringComparison.Ordinal)
            && !path.StartsWith("/sys/", StringComparison.Ordinal);
    }

    private static bool IsBlockDevice(ReadOnlySpan<char> name)
    {
        foreach (var prefix in BlockDevicePrefixes)
        {
            if (name.StartsWith(prefix, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }

    private void Emit(string name, Operation operation, string path, TraceRecord record)
    {
        if (IsStored(path))
        {
            context.Operations.Count(name, operation);
            emit(record with { Operation = operation, File = context.Files.IndexOf(path) });
        }
    }
}
