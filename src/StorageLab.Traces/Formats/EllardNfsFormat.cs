using System.Globalization;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// Ellard's nfsdump: seconds, source, destination, T or U, C3 or R3, xid, number, name, then keys and hexadecimal values.
/// A call is a record, and its reply adds the response time. A file is known by its handle.
/// </summary>
internal sealed class EllardNfsFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("nfs", "Ellard NFS");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context) =>
        context.Head.Find(fields =>
            fields is [var time, _, _, "T" or "U", "C2" or "C3" or "R2" or "R3", _, _, _, ..] && Shapes.AreNumbers(time)
        )
            is var (line, delimiter)
            ? new Source(context, delimiter, line.Number)
            : null;

    /// <summary>A call that awaits its reply. A name is a directory's handle, a slash and an entry.</summary>
    private sealed record Call(string Key, string Procedure, TraceRecord Record, string? Name, string? NewName);

    private sealed class Source(ReadContext context, char delimiter, long firstLine)
        : EventSource(context, delimiter, firstLine)
    {
        private const int FirstPair = 8;

        // Packets get lost. A call is given up once this many later ones have been made.
        private const int MaxWaiting = 100_000;

        private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Second);
        private readonly Dictionary<string, Call> waiting = [];
        private readonly Queue<Call> byAge = [];
        private readonly Dictionary<string, string> handleOfName = [];

        public override TraceFields Fields =>
            TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.File | TraceFields.Response;

        protected override Outcome Take(Row row)
        {
            if (
                row.Count < FirstPair
                || row[4] is not [(byte)'C' or (byte)'R', (byte)'2' or (byte)'3']
                || (MayBeCutOff && Value(row, "len"u8) is null)
            )
            {
                return Unreadable("it is not a whole NFS call or reply");
            }

            if (!clock.TryConvert(row[0], out var timeNs))
            {
                return Unreadable("time", row[0], TraceClock.Expected);
            }

            if (row[4][0] == 'C')
            {
                return TakeCall(row, timeNs);
            }

            if (waiting.Remove($"{row.Text(2)} {row.Text(5)}", out var call))
            {
                Complete(
                    call,
                    timeNs >= call.Record.TimeNs ? timeNs - call.Record.TimeNs : TraceRecord.None,
                    row[FirstPair].SequenceEqual("OK"u8),
                    Value(row, "fh"u8)
                );
            }

            return Outcome.Nothing;
        }

        protected override void Finish()
        {
            while (byAge.TryDequeue(out var call))
            {
                GiveUp(call);
            }
        }

        // A file may be named like a key, so the word after "name" or "fn" is never one.
        private static string? Value(Row row, ReadOnlySpan<byte> key)
        {
            for (var index = FirstPair; index < row.Count - 1; index++)
            {
                if (
                    row[index].SequenceEqual(key)
                    && row[index - 1]
                        is not ([(byte)'n', (byte)'a', (byte)'m', (byte)'e', ..] or [(byte)'f', (byte)'n', ..])
                )
                {
                    return row.Text(index + 1);
                }
            }

            return null;
        }

        private static long? Hex(string? text) =>
            long.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value)
            && value is >= 0 and < 1L << 60
                ? value
                : null;

        private static string? NameIn(string? directory, string? entry) =>
            directory is null || entry is null ? null : $"{directory}/{entry}";

        private Outcome TakeCall(Row row, long timeNs)
        {
            var procedure = row.Text(7);
            var handle = Value(row, "fh"u8) ?? Value(row, "file"u8);
            var record = new TraceRecord
            {
                TimeNs = timeNs,
                File = FileOf(handle),
                Operation = OperationNames.Meaning(procedure) ?? Operation.Other,
            };
            if (record.IsRequest)
            {
                if (
                    handle is null
                    || Hex(Value(row, "off"u8) ?? Value(row, "offset"u8)) is not { } offset
                    || Hex(Value(row, "count"u8) ?? Value(row, "tcount"u8)) is not { } count
                )
                {
                    return Unreadable($"its {procedure} lacks a handle, or a hexadecimal offset or count");
                }

                record = record with { OffsetBytes = offset, SizeBytes = count };
            }
            else if (procedure == "setattr" && Hex(Value(row, "size"u8)) is { } size and not uint.MaxValue)
            {
                (procedure, record) = ("truncate", record with { Operation = Operation.Truncate, SizeBytes = size });
            }

            var call = new Call(
                $"{row.Text(1)} {row.Text(5)}",
                procedure,
                record,
                NameIn(handle, Value(row, "name"u8) ?? Value(row, "fn"u8)),
                NameIn(Value(row, "fh2"u8), Value(row, "name2"u8) ?? Value(row, "fn2"u8))
            );
            if (waiting.TryGetValue(call.Key, out var resent))
            {
                GiveUp(resent);
            }

            waiting[call.Key] = call;
            byAge.Enqueue(call);
            if (byAge.Count > MaxWaiting)
            {
                GiveUp(byAge.Dequeue());
            }

            return Outcome.Nothing;
        }

        private void GiveUp(Call call)
        {
            if (ReferenceEquals(waiting.GetValueOrDefault(call.Key), call))
            {
                waiting.Remove(call.Key);
                Complete(call, TraceRecord.None, succeeded: true, null);
            }
        }

        private void Complete(Call call, long responseNs, bool succeeded, string? newHandle)
        {
            var record = call.Record with { ResponseNs = responseNs };
            if (!succeeded && !record.IsRequest)
            {
                Emit(record with { Operation = Context.Operations.Count("failed call", Operation.Other) });
                return;
            }

            // Calls that name an entry carry its directory's handle. Earlier lookups tell which file is meant; if none did, the name stands in.
            if (call.Name is { } name && call.Procedure != "link")
            {
                if (newHandle is not null)
                {
                    handleOfName[name] = newHandle;
                }

                var handle = handleOfName.GetValueOrDefault(name, name);
                record = record with { File = FileOf(handle) };
                if (record.Operation is Operation.Remove or Operation.RemoveDirectory or Operation.Rename)
                {
                    handleOfName.Remove(name);
                }

                // A handle outlives a rename, so the file is its own target.
                if (record.Operation == Operation.Rename && call.NewName is not null)
                {
                    (handleOfName[call.NewName], record) = (handle, record with { Target = record.File });
                }
            }

            Context.Operations.Count(call.Procedure, record.Operation);
            Emit(record);
        }

        private int FileOf(string? handle) => handle is null ? TraceRecord.None : Context.Files.IndexOf(handle);
    }
}
