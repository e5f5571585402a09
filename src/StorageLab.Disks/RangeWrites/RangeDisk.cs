using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// A drive's queue that takes range writes beside ordinary requests (Anand and others, "Avoiding File System
/// Micromanagement with Range Writes", section 3).
/// </summary>
/// <remarks>
/// The drive serves whichever request, and for a range write whichever free target, it can reach soonest. A range write
/// completes as an ordinary one, with the block that the drive chose. The ranges of outstanding writes may overlap, so
/// the drive remembers what it has written until a <see cref="Barrier"/>.
/// </remarks>
public sealed class RangeDisk : IPicker
{
    private readonly QueuedDisk queue;
    private readonly RangeScheduler scheduler;
    private readonly TargetSearch search;
    private readonly CompletionVisitor onCompleted;

    // Requests stand in order of arrival, and so of epoch. Each has the same index here as in the queue.
    private readonly List<OutstandingRequest> outstanding = [];

    // The epoch is the number of barriers so far.
    private long epoch;

    public RangeDisk(Disk disk, RangeScheduler scheduler, int depth, CompletionVisitor onCompleted)
    {
        this.scheduler = scheduler;
        this.onCompleted = onCompleted;
        search = new TargetSearch(disk, new TakenBlocks());
        queue = new QueuedDisk(disk, this, depth, Complete);
    }

    /// <summary>The number of service times that have been estimated, which measures the scheduler's work.</summary>
    public long Estimates => search.Estimates;

    /// <summary>
    /// Submits an ordinary request. It arrives as soon as the queue has room if <paramref name="whenRoom"/> is true,
    /// and otherwise at its own time.
    /// </summary>
    public void Submit(in DiskRequest request, bool whenRoom = true) => Enqueue(request, rangeWrite: null, whenRoom);

    /// <summary>
    /// Submits a range write. If <paramref name="arrivalMs"/> is null, it arrives as soon as the queue has room.
    /// </summary>
    /// <exception cref="RangeFullException">
    /// This write, or an earlier one, has no room. The queue cannot be used further.
    /// </exception>
    public void Submit(RangeWrite write, double? arrivalMs = null, long tag = 0)
    {
        var capacity = search.Disk.Geometry.CapacitySectors;
        var isComplete = write is { Sectors: > 0, Alignment: > 0, Ranges.Count: > 0 };
        if (!isComplete || write.Ranges.Any(range => range.Start < 0 || range.End > capacity))
        {
            throw new ArgumentException(
                "A range write needs a size, an alignment, and ranges on the disk.",
                nameof(write)
            );
        }

        if (write.Targets <= 0)
        {
            throw new RangeFullException(write);
        }

        // The first target stands in for the block until the drive chooses one.
        var request = new DiskRequest(write.TargetAt(0), write.Sectors, IsWrite: true, arrivalMs ?? 0, tag);
        Enqueue(request, write, whenRoom: arrivalMs is null);
    }

    /// <summary>
    /// Promises that the ranges of later writes allow for where the earlier ones went. The drive forgets those blocks
    /// once every write before the barrier is done.
    /// </summary>
    public void Barrier()
    {
        epoch++;
        ForgetFinishedEpochs();
    }

    /// <inheritdoc cref="QueuedDisk.ServeOne"/>
    public void ServeOne() => queue.ServeOne();

    /// <inheritdoc cref="QueuedDisk.Drain"/>
    public void Drain() => queue.Drain();

    int IPicker.Pick(Span<Pending> waiting, Disk disk, double nowMs)
    {
        var (_, index, block) = FindBestCandidate(waiting, nowMs);
        var chosen = outstanding[index];
        if (chosen.RangeWrite is { } write)
        {
            waiting[index] = new Pending(waiting[index].Request with { Block = block }, disk.Geometry.Locate(block));
            search.Taken.Take(new BlockRange(block, block + write.Sectors), chosen.Epoch);
        }

        outstanding.RemoveAt(index);
        return index;
    }

    private Candidate FindBestCandidate(ReadOnlySpan<Pending> waiting, double nowMs)
    {
        search.Begin(nowMs);
        for (var index = 0; index < waiting.Length; index++)
        {
            search.RequestIndex = index;
            if (outstanding[index].RangeWrite is not { } write)
            {
                search.OfferRequest(waiting[index].Request);
                continue;
            }

            var mayHaveRoom = scheduler.Search(write, search);
            if (!mayHaveRoom)
            {
                throw new RangeFullException(write);
            }
        }

        return search.Best;
    }

    private void Enqueue(in DiskRequest request, RangeWrite? rangeWrite, bool whenRoom)
    {
        search.Disk.CheckRange(request.Block, request.Sectors);
        if (rangeWrite is null && request.IsWrite)
        {
            search.Taken.Take(new BlockRange(request.Block, request.Block + request.Sectors), epoch);
        }

        outstanding.Add(new OutstandingRequest(rangeWrite, epoch, request.IsWrite));
        if (whenRoom)
        {
            queue.SubmitWhenRoom(request);
        }
        else
        {
            queue.Submit(request);
        }
    }

    private void Complete(in DiskRequest request, in Service service)
    {
        ForgetFinishedEpochs();
        onCompleted(request, service);
    }

    private void ForgetFinishedEpochs()
    {
        var oldestWrite = outstanding.FindIndex(request => request.IsWrite);
        var oldestUnfinishedEpoch = oldestWrite >= 0 ? outstanding[oldestWrite].Epoch : epoch;
        search.Taken.ForgetBefore(oldestUnfinishedEpoch);
    }

    /// <summary>A request that has not started. <paramref name="RangeWrite"/> is null for an ordinary one.</summary>
    private readonly record struct OutstandingRequest(RangeWrite? RangeWrite, long Epoch, bool IsWrite);
}
