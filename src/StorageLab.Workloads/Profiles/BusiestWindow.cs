namespace StorageLab.Workloads.Profiles;

/// <summary>
/// Finds the window of a given length that holds the most requests. Its start is found to a millionth of its length,
/// which bounds the memory.
/// </summary>
public sealed class BusiestWindow(long lengthNs)
{
    private const int SlotsPerWindow = 1_000_000;

    private readonly long slotNs = Math.Max(1, lengthNs / SlotsPerWindow);

    // The window ends at the latest request, and its oldest slot comes first.
    private readonly Queue<(long StartNs, long RequestsBefore)> slots = [];
    private long latestSlotNs = long.MinValue;
    private long totalRequests;

    public long StartNs { get; private set; }

    public long Requests { get; private set; }

    /// <summary>Adds a request. Requests must come in time order.</summary>
    public void Add(long timeNs)
    {
        if (totalRequests == 0 || timeNs - latestSlotNs >= slotNs)
        {
            latestSlotNs = timeNs;
            slots.Enqueue((timeNs, totalRequests));
        }

        totalRequests++;
        while (timeNs - slots.Peek().StartNs >= lengthNs)
        {
            slots.Dequeue();
        }

        var oldest = slots.Peek();
        var requestsInWindow = totalRequests - oldest.RequestsBefore;
        if (requestsInWindow > Requests)
        {
            StartNs = oldest.StartNs;
            Requests = requestsInWindow;
        }
    }
}
