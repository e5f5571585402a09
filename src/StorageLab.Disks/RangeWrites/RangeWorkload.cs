using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.RangeWrites;

/// <summary>How much freedom a write gets around the block that was drawn for it.</summary>
public enum RangeSize
{
    Block,
    Track,
    Group,
}

/// <summary>The random workload of the range-write paper's section 4, in a closed loop.</summary>
public sealed record RangeWorkload(Drive Drive, RangeScheduler Scheduler)
{
    public RangeSize Range { get; init; }

    /// <summary>True to draw blocks from the first group; false from the whole disk.</summary>
    public bool SpansGroup { get; init; }

    public int Depth { get; init; } = 1;

    public double ReadShare { get; init; }

    public int BlockSectors { get; init; } = 8;

    public int GroupBlocks { get; init; } = 4096;

    /// <summary>The writes between barriers. The file system is taken to have freed as many blocks by then, so the disk never fills.</summary>
    public int BarrierEvery { get; init; } = 16;

    public long Requests { get; init; } = 10_000;

    public long Seed { get; init; }

    /// <exception cref="InputException">A range fills up.</exception>
    public (ServiceTotals Totals, double EstimatesPerRequest) Run(Action<double>? progress = null)
    {
        var places = new RandomSource(Seed, "places");
        var operations = new RandomSource(Seed, "operations");
        var blocks = Math.Min(Drive.Geometry.CapacitySectors / BlockSectors, SpansGroup ? GroupBlocks : long.MaxValue);
        var writes = 0L;
        return Run(progress, disk =>
        {
            var block = places.NextLong(blocks) * BlockSectors;
            var isWrite = operations.NextDouble() >= ReadShare;
            if (isWrite && Range != RangeSize.Block)
            {
                disk.Submit(new RangeWrite([RangeAround(block)], BlockSectors, BlockSectors));
            }
            else
            {
                disk.Submit(new DiskRequest(block, BlockSectors, isWrite));
            }

            if (isWrite && ++writes % BarrierEvery == 0)
            {
                disk.Barrier();
            }
        });
    }

    /// <summary>The paper's Figure 8: every write goes to the first track, at any sector, and may overwrite the one before.</summary>
    public (ServiceTotals Totals, double EstimatesPerRequest) RunOnOneTrack(Action<double>? progress = null)
    {
        var write = new RangeWrite(
            [
                new BlockRange(
                    0,
                    Math.Min(Drive.Geometry.CapacitySectors, Drive.Geometry.Locate(0).Run + BlockSectors - 1)
                ),
            ],
            BlockSectors
        );
        return (this with { Depth = 1 }).Run(progress, disk =>
        {
            disk.Submit(write);
            disk.Barrier();
        });
    }

    private (ServiceTotals, double) Run(Action<double>? progress, Action<RangeDisk> submitOne)
    {
        var disk = new Disk(Drive);
        var totals = new ServiceTotals(disk, Requests);
        var queue = new RangeDisk(disk, Scheduler, Depth, (in _, in service) => totals.Add(service));
        for (var number = 0L; number < Requests; number++)
        {
            progress?.Invoke((double)number / Requests);
            submitOne(queue);
        }

        queue.Drain();
        return (totals, (double)queue.Estimates / Requests);
    }

    // A track's range is that of the blocks which start on it, and so always holds the one that was drawn.
    private BlockRange RangeAround(long block)
    {
        var place = Drive.Geometry.Locate(block);
        var groupSectors = (long)GroupBlocks * BlockSectors;
        var (start, end) =
            Range == RangeSize.Track
                ? (block - place.Before, block + place.Run + BlockSectors - 1)
                : (block / groupSectors * groupSectors, ((block / groupSectors) + 1) * groupSectors);
        return new BlockRange(
            start,
            Math.Min(
                end,
                SpansGroup ? Math.Min(groupSectors, Drive.Geometry.CapacitySectors) : Drive.Geometry.CapacitySectors
            )
        );
    }
}
