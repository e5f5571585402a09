using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;
using StorageLab.Workloads.Idleness;

namespace StorageLab.Experiments.Workloads;

internal sealed class IdleGaps : IExperiment
{
    private const int BinsPerDecade = 5;
    private const int PointsPerDecade = 20;
    private const int FewGaps = 10;

    private static readonly TraceInput Input = new(WorkstationSample.Sample);

    private static readonly ChoiceParameter Service = new(
        "service",
        "Service time",
        "How long each request keeps the device busy."
    )
    {
        Default = "none",
        Choices =
        [
            new("none", "None", "Gaps run from one arrival to the next."),
            new("trace", "From the trace", "A request is busy for the response time that the trace records."),
            new("drive", "From a drive", "Requests queue at a simulated drive, as in disk-replay."),
        ],
    };

    private static readonly Condition WithDrive = new(Service.Name, "drive");

    private static readonly NumberParameter Threshold = new(
        "threshold_s",
        "Idle threshold",
        "Background work would start after this much idleness."
    )
    {
        Unit = "s",
        Default = 2,
        Min = 1e-9,
        Max = 1e8,
    };

    private static readonly Axis GapAxis = new("Gap length", "s", AxisScale.Log);

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "idle-gaps",
            Title = "Idle gaps",
            Topic = Topics.Workloads,
            Summary =
                "Does this workload leave time for cleaning or scrubbing, and does a short pause predict a long one?",
            Explanation =
            [
                "Background work costs users nothing if it fits into the gaps between their requests. Most gaps are tiny, yet most idle time usually lies in a few long ones, "
                    + "so the gaps are shown both by count and by time.",
                "A simple rule starts the work once the device has been idle for a threshold t. The predictor curve shows how often that bet pays: the chance that a gap "
                    + "which has lasted t goes on past 2t. On its file servers the paper found 86% to 98% at two seconds.",
            ],
            Source = $"{Papers.LfsCleaning}, section 5.1",
            HigherIsBetter = ["_threshold", "usable_time_percent", "longest_gap_s", "median_gap_s"],
            Parameters =
            [
                Input.Trace,
                Threshold,
                Service,
                .. DriveInput.ForSimulation(WithDrive),
                TraceOnDisk.Oversize with
                {
                    When = WithDrive,
                },
                .. Input.Options(),
            ],
            Examples =
            [
                new(
                    "Is there time to clean?",
                    "Find the idle gaps in a synthetic working day, and how well two quiet seconds predict two more.",
                    new Dictionary<string, string> { ["service"] = "trace" }
                ),
            ],
        };

    public void Check(Arguments arguments)
    {
        var fields = Input.Check(arguments);
        switch (arguments.Get(Service))
        {
            case "trace" when !fields.HasFlag(TraceFields.Response):
                throw new ParameterException(Service, "The trace has no response times. Use none or drive.");
            case "drive":
                TraceOnDisk.Check(Service, fields);
                DriveInput.LoadToSimulate(arguments);
                break;
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var busy = new BusyPeriods(context, Input.Source(arguments));
        var drive = arguments.Get(Service) == WithDrive.Value ? DriveInput.LoadToSimulate(arguments, result) : null;
        var timeline =
            drive is not null ? busy.FromDrive(drive)
            : arguments.Get(Service) == "trace" ? busy.FromResponseTimes()
            : busy.FromArrivals();
        var gaps = new GapDistribution(timeline.LengthsNs);
        var thresholdNs = TimeUnit.ToNanoseconds(arguments.Get(Threshold));
        AddMetrics(result, timeline, gaps, thresholdNs, hasService: arguments.Get(Service) != "none");
        if (gaps.Count == 0)
        {
            result.Warn(
                $"There is no gap to chart: the device is never idle between its {NumberText.Count(timeline.Requests, "request")}."
            );
            return;
        }

        AddDistribution(result, gaps);
        AddPredictor(result, gaps, thresholdNs);
        result.File("gaps.csv", "The start and length of each gap over the threshold", file =>
            Csv.Write(
                file,
                ["start_s", "length_s"],
                timeline
                    .StartsNs.Zip(timeline.LengthsNs)
                    .Where(gap => gap.Second > thresholdNs)
                    .Select(gap =>
                        new object?[]
                        {
                            TimeUnit.ToSeconds(gap.First - busy.EarliestNs),
                            TimeUnit.ToSeconds(gap.Second),
                        }
                    )
            )
        );
    }

    private static void AddMetrics(
        ResultBuilder result,
        IdleTimeline timeline,
        GapDistribution gaps,
        long thresholdNs,
        bool hasService
    )
    {
        const string NoGaps = "there are no gaps";
        const string NoSpan = "the requests span no time";
        var over = gaps.CountOver(thresholdNs);
        result.Metric("gaps_over_threshold", "Gaps over the threshold", over, headline: true);
        result.Metric(
            "p_twice_threshold",
            "Share of them over twice the threshold",
            gaps.ChanceOfTwice(thresholdNs),
            whyMissing: "no gap is longer than the threshold",
            headline: true
        );
        result.Metric(
            "usable_time_percent",
            "Time left for background work",
            100.0 * gaps.TimeBeyondNs(thresholdNs) / timeline.SpanNs,
            "%",
            headline: true,
            NoSpan
        );
        result.Metric(
            "longest_gap_s",
            "Longest gap",
            gaps.Count == 0 ? double.NaN : TimeUnit.ToSeconds(gaps.LengthNs(gaps.Count - 1)),
            "s",
            headline: true,
            NoGaps
        );
        result.Metric("gaps_over_twice_threshold", "Gaps over twice the threshold", gaps.CountOver(2 * thresholdNs));
        result.Metric("gaps", "Gaps of any length", gaps.Count);
        result.Metric(
            "median_gap_s",
            "Median gap",
            gaps.Count == 0
                ? double.NaN
                : TimeUnit.ToSeconds(gaps.LengthNs((gaps.Count - 1) / 2) + gaps.LengthNs(gaps.Count / 2)) / 2,
            "s",
            whyMissing: NoGaps
        );
        if (hasService)
        {
            result.Metric(
                "busy_percent",
                "Time busy",
                100.0 * (timeline.SpanNs - gaps.TotalNs) / timeline.SpanNs,
                "%",
                whyMissing: NoSpan
            );
        }

        result.Metric("requests", "Requests", timeline.Requests);
        result.Metric("span_s", "Span", TimeUnit.ToSeconds(timeline.SpanNs), "s");
        result.Warn(
            over is > 0 and < FewGaps
                ?
                [
                    $"Only {NumberText.Count(over, "gap")} passed the threshold, so p_twice_threshold is very uncertain.",
                ]
                : []
        );
    }

    // From just below the shortest gap, so that the first bin, which excludes its lower edge, holds it.
    private static double[] Grid(GapDistribution gaps, int perDecade) =>
        LogGrid.Covering(
            TimeUnit.ToSeconds(gaps.LengthNs(0)) * 0.999,
            TimeUnit.ToSeconds(gaps.LengthNs(gaps.Count - 1)),
            perDecade
        );

    // Rounded down, so that "longer than" means the same for the edge as for its whole nanoseconds; the small term undoes rounding at powers of ten.
    private static long EdgeNs(double seconds) =>
        (long)((seconds * TimeUnit.NanosecondsPerSecond * (1 + 1e-15)) + 1e-6);

    private static void AddDistribution(ResultBuilder result, GapDistribution gaps)
    {
        double CountShare(double seconds) => 100 - (100.0 * gaps.CountOver(EdgeNs(seconds)) / gaps.Count);
        double TimeShare(double seconds) => 100 - (100.0 * gaps.TimeOverNs(EdgeNs(seconds)) / gaps.TotalNs);
        var edges = Grid(gaps, BinsPerDecade);
        var bins = edges
            .Zip(edges.Skip(1), (low, high) =>
                (
                    Low: low,
                    High: high,
                    Count: gaps.CountOver(EdgeNs(low)) - gaps.CountOver(EdgeNs(high)),
                    Seconds: TimeUnit.ToSeconds(gaps.TimeOverNs(EdgeNs(low)) - gaps.TimeOverNs(EdgeNs(high)))
                )
            )
            .ToList();

        result.Chart(
            new Chart(
                "gap_histogram",
                "Histogram of gaps",
                GapAxis,
                new("Share in each bin", "%") { Min = 0 },
                [
                    Series.Histogram("By count", edges, bins.Select(bin => 100.0 * bin.Count / gaps.Count)),
                    Series.Histogram(
                        "By time",
                        edges,
                        bins.Select(bin => 100 * bin.Seconds / TimeUnit.ToSeconds(gaps.TotalNs))
                    ),
                ]
            )
            {
                Caption =
                    "By count, every gap weighs the same. By time, each weighs as much as it is long. Five bins make a factor of ten.",
            }
        );

        var grid = Grid(gaps, PointsPerDecade);
        result.Chart(
            new Chart(
                "gap_cumulative",
                "Cumulative distribution of gaps",
                GapAxis,
                new("Share in gaps up to this length", "%") { Min = 0, Max = 102 },
                [
                    Series.Create("By count", SeriesStyle.Line, grid.Select(seconds => (seconds, CountShare(seconds)))),
                    Series.Create("By time", SeriesStyle.Line, grid.Select(seconds => (seconds, TimeShare(seconds)))),
                ]
            )
            {
                Caption =
                    "The farther right the curve by time rises, the more of the idle time comes in long stretches.",
            }
        );

        result.Table(
            "histogram",
            Table.Create(
                "Gaps by length",
                [
                    new("over_s", "Over", "s"),
                    new("up_to_s", "Up to", "s"),
                    new("gaps", "Gaps"),
                    new("idle_s", "Idle time", "s"),
                    new("cumulative_count_percent", "Cumulative by count", "%"),
                    new("cumulative_time_percent", "Cumulative by time", "%"),
                ],
                bins.Select(bin =>
                    new object?[]
                    {
                        bin.Low,
                        bin.High,
                        bin.Count,
                        bin.Seconds,
                        CountShare(bin.High),
                        TimeShare(bin.High),
                    }
                )
            )
        );
    }

    private static void AddPredictor(ResultBuilder result, GapDistribution gaps, long thresholdNs)
    {
        var thresholds = Grid(gaps, PointsPerDecade)
            .Select(EdgeNs)
            .Append(thresholdNs)
            .Distinct()
            .Order()
            .Where(t => t > 0 && gaps.CountOver(t) >= (t == thresholdNs ? 1 : Math.Min(FewGaps, gaps.Count)))
            .ToList();
        var threshold = TimeUnit.ToSeconds(thresholdNs);
        result.Chart(
            new Chart(
                "predictor",
                "Does a pause predict a longer one?",
                new("Idle so far, t", "s", AxisScale.Log),
                new("P(gap > 2t | gap > t)", "probability") { Min = 0, Max = 1.02 },
                [
                    Series.Create(
                        "Predictor",
                        SeriesStyle.Line,
                        thresholds.Select(t => (TimeUnit.ToSeconds(t), gaps.ChanceOfTwice(t).Value))
                    ),
                    Series.WithIntervals(
                        $"At the threshold, {NumberText.Plain(threshold)} s",
                        [(threshold, gaps.ChanceOfTwice(thresholdNs))]
                    ),
                ]
            )
            {
                Caption =
                    $"Pick a threshold where the curve is high. It ends where fewer than {FewGaps} gaps remain. The bar is a 95% interval that takes gaps as independent.",
            }
        );
    }
}
