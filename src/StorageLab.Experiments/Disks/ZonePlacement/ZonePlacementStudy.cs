using System.Runtime.InteropServices;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Disks.Placement;
using StorageLab.Disks.Simulation;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

/// <summary>One arrangement of the data, on a drive of its own.</summary>
internal sealed record Layout(string Name, IReadOnlyList<long> Chosen, ExtentMap Map, Disk Disk)
{
    public ServiceTotals Totals { get; } = new(Disk, long.MaxValue);

    public double FreeAtMs { get; set; }

    public double TransferMs => Totals.MeanTransferMs * Totals.Requests;
}

/// <summary>How each extent was used during one part of a trace.</summary>
internal sealed class ExtentHeat
{
    private readonly Dictionary<long, (long Requests, long LargeSectors)> extents = [];

    public long Requests { get; private set; }

    /// <summary>A request counts for the extent where it starts; its sectors count for each extent that they lie in.</summary>
    public void Add(in DiskRequest request, long extentSectors, bool isLarge)
    {
        Requests++;
        for (
            var (block, end) = (request.Block, request.Block + request.Sectors);
            block < end;
            block += extentSectors - (block % extentSectors)
        )
        {
            ref var heat = ref CollectionsMarshal.GetValueRefOrAddDefault(extents, block / extentSectors, out _);
            heat = (
                heat.Requests + (block == request.Block ? 1 : 0),
                heat.LargeSectors + (isLarge ? Math.Min(end - block, extentSectors - (block % extentSectors)) : 0)
            );
        }
    }

    public List<long> Hot(double share) => Hottest((int)Math.Ceiling(share * extents.Count));

    public List<long> Hottest(int count) =>
        [.. extents.OrderBy(it => (-it.Value.Requests, it.Key)).Take(count).Select(it => it.Key)];

    public List<long> HotAndLarge(double share) =>
        [
            .. extents
                .Where(it => it.Value.LargeSectors > 0)
                .OrderBy(it => (-it.Value.LargeSectors, it.Key))
                .Take((int)Math.Ceiling(share * extents.Count))
                .Select(it => it.Key),
        ];

    public double ShareOn(IEnumerable<long> chosen) =>
        (double)chosen.Sum(extent => extents.GetValueOrDefault(extent).Requests) / Requests;
}

/// <summary>Learns from a trace's first requests, and replays the others on several layouts in one pass.</summary>
internal sealed class PlacementStudy(
    Arguments arguments,
    Drive drive,
    TraceSurvey survey,
    long learnedRequests,
    long extentSectors
)
{
    private readonly List<Layout> layouts = [];

    public (ExtentHeat Past, ExtentHeat Future) Count(ResultBuilder result, long largeSectors, Action<double> progress)
    {
        var past = new ExtentHeat();
        var future = new ExtentHeat();
        var runEnd = -1L;
        var runSectors = 0L;
        Scan(progress, (request, isPast) =>
            {
                (runEnd, runSectors) = (
                    request.Block + request.Sectors,
                    (request.Block == runEnd ? runSectors : 0) + request.Sectors
                );
                (isPast ? past : future).Add(request, extentSectors, runSectors >= largeSectors);
            })
            .Describe(result);
        return future.Requests > 0
            ? (past, future)
            : throw new InputException(
                "The trace has too few requests that move data to learn from some and judge on the others."
            );
    }

    public Layout Add(string name, List<long> chosen, bool outwards = true)
    {
        layouts.Add(
            new Layout(
                name,
                chosen,
                new ExtentMap(drive.Geometry.CapacitySectors, extentSectors, chosen, outwards),
                new Disk(drive)
            )
        );
        return layouts[^1];
    }

    /// <summary>Requests keep their times, so that read-ahead has the pauses that it had. One whose extents have been parted is served in pieces.</summary>
    public void Replay(Action<double> progress) => Scan(progress, (request, isPast) =>
        {
            foreach (var layout in isPast ? [] : CollectionsMarshal.AsSpan(layouts))
            {
                for (var done = 0L; done < request.Sectors; )
                {
                    var (block, sectors) = layout.Map.Locate(request.Block + done, request.Sectors - done);
                    var service = layout.Disk.Serve(
                        block,
                        sectors,
                        request.IsWrite,
                        Math.Max(layout.FreeAtMs, request.ArrivalMs)
                    );
                    layout.Totals.Add(service);
                    (layout.FreeAtMs, done) = (service.EndMs, done + sectors);
                }
            }
        });

    /// <summary>Each swap reads both extents and writes both.</summary>
    public double MoveSeconds(Layout layout)
    {
        var disk = new Disk(drive);
        var nowMs = 0.0;
        foreach (
            var (block, isWrite) in layout.Map.Swaps.SelectMany(swap =>
                new[] { (swap.One, false), (swap.Other, false), (swap.Other, true), (swap.One, true) }
            )
        )
        {
            nowMs = disk.Serve(block, extentSectors, isWrite, nowMs).EndMs;
        }

        return Math.Max(nowMs, disk.CleanAtMs) / 1e3;
    }

    private TraceOnDisk Scan(Action<double> progress, Action<DiskRequest, bool> visit)
    {
        var mapper = new TraceOnDisk(arguments, drive.Geometry, survey, sharesDrive: true);
        var seen = 0L;
        survey.ScanInOrder(
            (in record) =>
            {
                if (mapper.TryMap(record, out var request))
                {
                    visit(request, seen++ < learnedRequests);
                }
            },
            progress
        );
        return mapper;
    }
}
