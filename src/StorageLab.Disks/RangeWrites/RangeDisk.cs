using StorageLab.Disks.Scheduling;
using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// A drive's queue that takes range writes beside ordinary requests (Anand and others, section 3). A range write completes as an ordinary one,
/// with the block that the drive chose. Ranges of outstanding writes may overlap: the drive remembers what it has written, until a barrier.
/// </summary>
public sealed class RangeDisk : IPicker
{
    private readonly QueuedDisk queue;
    private readonly RangeScheduler scheduler;
    private readonly TargetSearch search;
    private readonly CompletionVisitor onCompleted;

    // In order of arrival, and so of epoch, as in the queue itself.
    private readonly List<(RangeWrite? Write, long Epoch, bool IsWrite)> outstanding = [];
    private long epoch;

    public RangeDisk(Disk disk, RangeScheduler scheduler, int depth, CompletionVisitor onCompleted)
    {
        this.scheduler = scheduler;
        this.onCompleted = onCompleted;
        search = new TargetSearch(disk, new TakenBlocks());
        queue = new QueuedDisk(disk, this, depth, Complete);
    }

    /// <summary>The service times that have been estimated: the scheduler's work.</summary>
    public long Estimates => search.Estimates;

    /// <summary>An ordinary request, which arrives at its own time or, for <paramref name="whenRoom"/>, as soon as the queue has room.</summary>
    public void Submit(in DiskRequest request, bool whenRoom = true) => Submit(request, null, whenRoom);

    /// <summary>A null <paramref name="arrivalMs"/> means as soon as the queue has room.</summary>
    /// <exception cref="RangeFullException">This write, or an earlier one, has no room. The queue cannot be used further.</exception>
    public void Submit(RangeWrite write, double? arrivalMs = null, long tag = 0)
    {
        if (
            write is not { Sectors: > 0, Alignment: > 0, Ranges.Count: > 0 }
            || write.Ranges.Any(range => range.Start < 0 || range.End > search.Disk.Geometry.CapacitySectors)
        )
        {
            throw new ArgumentException(
                "A range write needs a size, an alignment, and ranges on the disk.",
                nameof(write)
            );
        }

        Submit(
            new DiskRequest(
                write.Targets > 0 ? write.Target(0) : throw new RangeFullException(write),
                write.Sectors,
                IsWrite: true,
                arrivalMs ?? 0,
                tag
            ),
            write,
            arrivalMs is null
        );
    }

    /// <summary>
    /// Promises that later writes' ranges allow for where the earlier ones went. The drive forgets those blocks once every write before the barrier is done.
    /// </summary>
    public void Barrier()
    {
        epoch++;
        Forget();
    }

    /// <inheritdoc cref="QueuedDisk.ServeOne"/>
    public void ServeOne() => queue.ServeOne();

    /// <inheritdoc cref="QueuedDisk.Drain"/>
    public void Drain() => queue.Drain();

    int IPicker.Pick(Span<Pending> waiting, Disk disk, double nowMs)
    {
        search.Begin(nowMs);
        for (var index = 0; index < waiting.Length; index++)
        {
            search.Index = index;
            if (outstanding[index].Write is not { } write)
            {
                search.Offer(
                    waiting[index].Request.Block,
                    waiting[index].Request.Sectors,
                    waiting[index].Request.IsWrite,
                    isFixed: true
                );
            }
            else if (!scheduler.Search(write, search))
            {
                throw new RangeFullException(write);
            }
        }

        var (_, best, block) = search.Best;
        if (outstanding[best].Write is { } chosen)
        {
            waiting[best] = new Pending(waiting[best].Request with { Block = block }, disk.Geometry.Locate(block));
            search.Taken.Take(new BlockRange(block, block + chosen.Sectors), outstanding[best].Epoch);
        }

        outstanding.RemoveAt(best);
        return best;
    }

    private void Submit(in DiskRequest request, RangeWrite? write, bool whenRoom)
    {
        search.Disk.CheckRange(request.Block, request.Sectors);
        if (write is null && request.IsWrite)
        {
            search.Taken.Take(new BlockRange(request.Block, request.Block + request.Sectors), epoch);
        }

        outstanding.Add((write, epoch, request.IsWrite));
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
        Forget();
        onCompleted(request, service);
    }

    private void Forget() =>
        search.Taken.ForgetBefore(
            outstanding.FindIndex(it => it.IsWrite) is >= 0 and var oldest ? outstanding[oldest].Epoch : epoch
        );
}
