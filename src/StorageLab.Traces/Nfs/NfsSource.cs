using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Nfs;

/// <summary>
/// Turns each NFS call into a record, to which its reply adds the response time. A file is known by its handle.
/// </summary>
internal sealed class NfsSource(ReadContext context, char delimiter, long firstLine)
    : EventSource(context, delimiter, firstLine)
{
    // Packets get lost. A call is given up once this many later ones have been made.
    private const int MaxWaitingCalls = 100_000;

    private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Second);
    private readonly Dictionary<string, Call> waitingByTransaction = [];
    private readonly Queue<Call> callsByAge = [];
    private readonly Dictionary<string, string> handlesByEntry = [];

    public override TraceFields Fields =>
        TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.File | TraceFields.Response;

    protected override Outcome ReadEvent(Row row)
    {
        var line = new NfsLine(row);
        if (!line.IsCallOrReply || (MayBeCutOff && !line.HasLastKey))
        {
            return Unreadable("it is not a whole NFS call or reply");
        }

        if (!clock.TryConvert(line.Time, out var timeNs))
        {
            return Unreadable("time", line.Time, TraceClock.Expected);
        }

        if (line.IsCall)
        {
            return ReadCall(line, timeNs);
        }

        if (waitingByTransaction.Remove(line.Transaction, out var call))
        {
            var responseNs = timeNs >= call.Record.TimeNs ? timeNs - call.Record.TimeNs : TraceRecord.None;
            Complete(call, responseNs, line.Succeeded, line.ReturnedHandle);
        }

        return Outcome.NoRecord;
    }

    protected override void Finish()
    {
        while (callsByAge.TryDequeue(out var call))
        {
            GiveUp(call);
        }
    }

    private static string? JoinEntry(string? directoryHandle, string? name) =>
        directoryHandle is null || name is null ? null : $"{directoryHandle}/{name}";

    private Outcome ReadCall(NfsLine line, long timeNs)
    {
        var procedure = line.Procedure;
        var handle = line.Handle;
        var record = new TraceRecord
        {
            TimeNs = timeNs,
            File = handle is null ? TraceRecord.None : Context.Files.IndexOf(handle),
            Operation = OperationVocabulary.Find(procedure) ?? Operation.Other,
        };
        if (record.IsRequest)
        {
            if (handle is null || line.Offset is not { } offset || line.Count is not { } count)
            {
                return Unreadable($"its {procedure} lacks a handle, or a hexadecimal offset or count");
            }

            record = record with { OffsetBytes = offset, SizeBytes = count };
        }
        else if (procedure == "setattr" && line.NewSize is { } size)
        {
            procedure = "truncate";
            record = record with { Operation = Operation.Truncate, SizeBytes = size };
        }

        var entry = JoinEntry(handle, line.Name);
        var newEntry = JoinEntry(line.NewDirectoryHandle, line.NewName);
        AwaitReply(new Call(line.Transaction, procedure, record, entry, newEntry));
        return Outcome.NoRecord;
    }

    private void AwaitReply(Call call)
    {
        // If a call is sent again, the reply belongs to the later one.
        if (waitingByTransaction.TryGetValue(call.Transaction, out var earlier))
        {
            GiveUp(earlier);
        }

        waitingByTransaction[call.Transaction] = call;
        callsByAge.Enqueue(call);
        if (callsByAge.Count > MaxWaitingCalls)
        {
            GiveUp(callsByAge.Dequeue());
        }
    }

    /// <summary>Emits a call without a response time, unless it has been emitted already.</summary>
    private void GiveUp(Call call)
    {
        if (ReferenceEquals(waitingByTransaction.GetValueOrDefault(call.Transaction), call))
        {
            waitingByTransaction.Remove(call.Transaction);
            Complete(call, TraceRecord.None, succeeded: true, returnedHandle: null);
        }
    }

    private void Complete(Call call, long responseNs, bool succeeded, string? returnedHandle)
    {
        var record = call.Record with { ResponseNs = responseNs };
        if (!succeeded && !record.IsRequest)
        {
            Emit(record with { Operation = Context.Operations.Count("failed call", Operation.Other) });
            return;
        }

        if (call.Entry is { } entry && call.Procedure != "link")
        {
            if (returnedHandle is not null)
            {
                handlesByEntry[entry] = returnedHandle;
            }

            record = ApplyToEntry(record, entry, call.NewEntry);
        }

        Context.Operations.Count(call.Procedure, record.Operation);
        Emit(record);
    }

    /// <summary>
    /// Points a record at the file behind a directory entry, and follows what the call does to the entry.
    /// </summary>
    private TraceRecord ApplyToEntry(TraceRecord record, string entry, string? newEntry)
    {
        // Such a call carries only the directory's handle. Earlier replies tell which file is meant; if none did, the
        // entry stands in for its handle.
        var handle = handlesByEntry.GetValueOrDefault(entry, entry);
        var file = Context.Files.IndexOf(handle);
        if (record.Operation is Operation.Remove or Operation.RemoveDirectory or Operation.Rename)
        {
            handlesByEntry.Remove(entry);
        }

        if (record.Operation == Operation.Rename && newEntry is not null)
        {
            // A handle outlives a rename, so the file is its own target.
            handlesByEntry[newEntry] = handle;
            return record with { File = file, Target = file };
        }

        return record with
        {
            File = file,
        };
    }

    /// <summary>A call that awaits its reply. An entry is a directory's handle, a slash and a name.</summary>
    private sealed record Call(
        string Transaction,
        string Procedure,
        TraceRecord Record,
        string? Entry,
        string? NewEntry
    );
}
