using StorageLab.Disks.RangeWrites;
using StorageLab.Disks.Simulation;

namespace StorageLab.Experiments.Disks;

/// <summary>
/// Makes the runs behind Figures 4 to 8 of the range-write paper (Anand and others, section 4), and behind its
/// comparison of the schedulers' work. They use the drive, the block size and the group of the user's workload.
/// </summary>
internal sealed class RangeFiguresStudy
{
    public const int RequestsPerPoint = 2000;

    private const int RequestsPerTargetsPoint = 200;

    // Expanding a write to every block of a group is slow, so the comparison of work has few requests and small depths.
    private const int RequestsPerWorkPoint = 160;

    // The progress is scaled by a little more than the number of runs.
    private const int ExpectedRuns = 90;

    private static readonly int[] Depths = [1, 2, 4, 8, 16, 32, 64];
    private static readonly int[] WorkDepths = [1, 4, 16];
    private static readonly int[] ReadPercents = [0, 20, 40, 60, 80, 100];
    private static readonly int?[] TargetCounts = [1, 2, 4, 8, 16, 32, 64, null];

    private readonly RangeWorkload baseline;
    private readonly Action<double> progress;
    private int finishedRuns;

    private RangeFiguresStudy(RangeWorkload workload, Action<double> progress)
    {
        baseline = workload with
        {
            Scheduler = new Hierarchical(),
            Depth = 1,
            ReadShare = 0,
            Requests = RequestsPerPoint,
        };
        this.progress = progress;
    }

    public static RangeFiguresOutcome Run(RangeWorkload workload, Action<double> progress)
    {
        var study = new RangeFiguresStudy(workload, progress);
        var byDepth = study.RunByDepth();
        var withReads = study.RunWithReads();
        var byTargets = study.RunByTargets();
        var work = study.RunSchedulerWork();
        return new RangeFiguresOutcome(byDepth, withReads, byTargets, work);
    }

    private List<DepthCurve> RunByDepth()
    {
        var curves = new List<DepthCurve>();
        foreach (var range in Enum.GetValues<RangeSize>())
        {
            curves.Add(RunDepthCurve(range, spansGroup: false));
            curves.Add(RunDepthCurve(range, spansGroup: true));
        }

        return curves;
    }

    private DepthCurve RunDepthCurve(RangeSize range, bool spansGroup)
    {
        var workload = baseline with { Range = range, SpansGroup = spansGroup };
        return new DepthCurve(range, spansGroup, RunAtDepths(workload, Depths));
    }

    private List<ReadMixCurve> RunWithReads() =>
        [
            RunReadMixCurve(RangeSize.Block, depth: 1),
            RunReadMixCurve(RangeSize.Track, depth: 1),
            RunReadMixCurve(RangeSize.Block, depth: 16),
            RunReadMixCurve(RangeSize.Track, depth: 16),
        ];

    private ReadMixCurve RunReadMixCurve(RangeSize range, int depth)
    {
        var points = new List<ReadMixPoint>();
        foreach (var readPercent in ReadPercents)
        {
            var workload = baseline with
            {
                Range = range,
                SpansGroup = true,
                Depth = depth,
                ReadShare = readPercent / 100.0,
            };
            points.Add(new ReadMixPoint(readPercent, TryRun(workload.Run)));
        }

        return new ReadMixCurve(range, depth, points);
    }

    private List<TargetsPoint> RunByTargets()
    {
        var points = new List<TargetsPoint>();
        foreach (var targets in TargetCounts)
        {
            var workload = baseline with
            {
                Scheduler = new ExpandAndCancel(targets),
                Requests = RequestsPerTargetsPoint,
            };
            points.Add(new TargetsPoint(targets, TryRun(workload.RunOnOneTrack)));
        }

        return points;
    }

    private List<SchedulerWorkCurve> RunSchedulerWork() =>
        [
            RunWorkCurve(new ExpandAndCancel(), RangeSize.Track),
            RunWorkCurve(new Hierarchical(), RangeSize.Track),
            RunWorkCurve(new ExpandAndCancel(), RangeSize.Group),
            RunWorkCurve(new Hierarchical(), RangeSize.Group),
        ];

    private SchedulerWorkCurve RunWorkCurve(RangeScheduler scheduler, RangeSize range)
    {
        var workload = baseline with
        {
            Scheduler = scheduler,
            Range = range,
            SpansGroup = true,
            Requests = RequestsPerWorkPoint,
        };
        return new SchedulerWorkCurve(scheduler, range, RunAtDepths(workload, WorkDepths));
    }

    private List<DepthPoint> RunAtDepths(RangeWorkload workload, int[] depths)
    {
        var points = new List<DepthPoint>();
        foreach (var depth in depths)
        {
            var workloadAtDepth = workload with { Depth = depth };
            points.Add(new DepthPoint(depth, TryRun(workloadAtDepth.Run)));
        }

        return points;
    }

    /// <summary>Makes one run and returns its means, or null if a range fills up.</summary>
    private RangeRunMeans? TryRun(Func<Action<double>, (ServiceTotals Totals, double EstimatesPerRequest)> run)
    {
        try
        {
            // The totals refer to their simulated disk, which can be large, so only the means are kept.
            var (totals, estimates) = run(share => progress((finishedRuns + share) / ExpectedRuns));
            return new RangeRunMeans(
                totals.MeanSeekMs,
                totals.MeanRotationMs,
                totals.MeanTransferMs,
                totals.MeanOverheadMs,
                totals.MeanServiceMs,
                estimates
            );
        }
        catch (RangeFullException)
        {
            // If the user's own workload has this fault, its run has already reported it.
            return null;
        }
        finally
        {
            finishedRuns++;
        }
    }
}
