using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Blkparse;

/// <summary>
/// Turns blkparse's events into requests. A device's requests are its dispatches or, if it has none, its queueings or
/// else its completions. Each is paired with its completion for the response time.
/// </summary>
internal sealed class BlkparseSource : BlkparseEventReader
{
    private readonly Lazy<BlkparseLookAhead> lookAhead;
    private readonly PriorityQueue<(BlockAction Action, TraceRecord Request), (long TimeNs, long Line)> held = new();
    private readonly Dictionary<(int Device, long Offset, long Size), Queue<TraceRecord>> inFlight = [];
    private readonly HashSet<BlockAction> substitutesWarnedOf = [];

    public BlkparseSource(ReadContext context, long firstLine, bool hasResponses)
        : base(context, firstLine)
    {
        Fields = TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Device;
        if (hasResponses)
        {
            Fields |= TraceFields.Response;
        }

        lookAhead = new Lazy<BlkparseLookAhead>(() => BlkparseLookAhead.Run(context, firstLine));
        context.Log.Note(
            "Requests are the dispatches (D), each paired with its completion (C) for the response time. "
                + $"Sectors have {context.SectorBytes} bytes."
        );
    }

    public override TraceFields Fields { get; }

    // The events of different CPUs interleave out of order. Each is held back until no earlier one can follow, so that
    // completions meet the right requests.
    protected override void OnEvent(BlockAction action, in TraceRecord request, ReadOnlySpan<byte> rwbs)
    {
        var requestAction = RequestActionOf(request.Device);
        if (requestAction != BlockAction.Dispatch)
        {
            var isFirstUse = substitutesWarnedOf.Add(requestAction);
            if (isFirstUse)
            {
                WarnOfSubstitute(requestAction);
            }
        }

        var operation = action == requestAction ? CountOperation(request, rwbs) : Operation.Other;
        held.Enqueue((action, request with { Operation = operation }), (request.TimeNs, LineNumber));
        ReleaseUntil(request.TimeNs - lookAhead.Value.MaxLatenessNs);
    }

    protected override void Finish()
    {
        ReleaseUntil(long.MaxValue);
        foreach (var request in inFlight.Values.SelectMany(queue => queue))
        {
            Emit(request);
        }
    }

    private static (int Device, long Offset, long Size) KeyOf(in TraceRecord request) =>
        (request.Device, request.OffsetBytes, request.SizeBytes);

    /// <summary>Returns the kind of event that stands for a request on a device.</summary>
    private BlockAction RequestActionOf(int device)
    {
        if (lookAhead.Value.Has(device, BlockAction.Dispatch))
        {
            return BlockAction.Dispatch;
        }

        if (lookAhead.Value.Has(device, BlockAction.Queue))
        {
            return BlockAction.Queue;
        }

        return lookAhead.Value.Has(device, BlockAction.Complete) ? BlockAction.Complete : BlockAction.Dispatch;
    }

    private void WarnOfSubstitute(BlockAction action)
    {
        var events = action == BlockAction.Queue ? "queueings (Q), from before merging," : "completions (C)";
        Context.Log.Warn($"A device has no dispatch events, so its {events} stand for its requests.");
    }

    private Operation CountOperation(in TraceRecord request, ReadOnlySpan<byte> rwbs)
    {
        if (request.SizeBytes > 0)
        {
            return Context.Operations.CountAndClassify(rwbs);
        }

        var isFlush = rwbs is [(byte)'F' or (byte)'W', ..];
        return isFlush
            ? Context.Operations.Count("flush", Operation.Flush)
            : Context.Operations.Count("command without sectors", Operation.Other);
    }

    private void ReleaseUntil(long timeNs)
    {
        while (held.TryPeek(out var next, out _) && next.Request.TimeNs <= timeNs)
        {
            held.Dequeue();
            ApplyInOrder(next.Action, next.Request);
        }
    }

    private void ApplyInOrder(BlockAction action, in TraceRecord request)
    {
        var requestAction = RequestActionOf(request.Device);
        if (action == requestAction)
        {
            Start(action, request);
        }
        else if (action == BlockAction.Complete)
        {
            if (TakeInFlight(request) is { } started)
            {
                Emit(started with { ResponseNs = request.TimeNs - started.TimeNs });
            }
        }
        else if (action == BlockAction.Requeue && requestAction == BlockAction.Dispatch)
        {
            // A request that is put back is dispatched again later, and counts then.
            TakeInFlight(request);
        }
    }

    private void Start(BlockAction action, in TraceRecord request)
    {
        var awaitsCompletion =
            action != BlockAction.Complete
            && request.SizeBytes != 0
            && lookAhead.Value.Has(request.Device, BlockAction.Complete);
        if (!awaitsCompletion)
        {
            Emit(request);
            return;
        }

        var key = KeyOf(request);
        if (!inFlight.TryGetValue(key, out var queue))
        {
            queue = new Queue<TraceRecord>(capacity: 1);
            inFlight[key] = queue;
        }

        queue.Enqueue(request);
    }

    /// <summary>
    /// Removes the oldest request in flight that covers the same sectors. Returns null if there is none.
    /// </summary>
    private TraceRecord? TakeInFlight(in TraceRecord request)
    {
        var key = KeyOf(request);
        if (!inFlight.TryGetValue(key, out var queue))
        {
            return null;
        }

        var oldest = queue.Dequeue();
        if (queue.Count == 0)
        {
            inFlight.Remove(key);
        }

        return oldest;
    }
}
