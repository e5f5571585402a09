using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Blkparse;

/// <summary>
/// A first pass, which finds the actions that each device has, and how far out of time order the events are.
/// </summary>
internal sealed class BlkparseLookAhead : BlkparseEventReader
{
    private readonly HashSet<(int Device, BlockAction Action)> actions = [];
    private long latestNs = long.MinValue;

    private BlkparseLookAhead(ReadContext context, long firstLine)
        : base(context.ForLookAhead(), firstLine) { }

    public override TraceFields Fields => TraceFields.None;

    /// <summary>The longest time by which an event precedes one that is above it in the file.</summary>
    public long MaxLatenessNs { get; private set; }

    public static BlkparseLookAhead Run(ReadContext context, long firstLine)
    {
        // This pass emits no record, so one attempt to read goes through the whole file.
        using var pass = new BlkparseLookAhead(context, firstLine);
        pass.TryRead(out _);
        return pass;
    }

    /// <summary>Tells whether a device has an event of this kind that covers sectors.</summary>
    public bool Has(int device, BlockAction action) => actions.Contains((device, action));

    protected override void OnEvent(BlockAction action, in TraceRecord request, ReadOnlySpan<byte> rwbs)
    {
        if (request.SizeBytes > 0)
        {
            actions.Add((request.Device, action));
        }

        latestNs = Math.Max(latestNs, request.TimeNs);
        MaxLatenessNs = Math.Max(MaxLatenessNs, latestNs - request.TimeNs);
    }

    protected override void Finish() { }
}
