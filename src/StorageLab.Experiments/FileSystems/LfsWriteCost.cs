using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.FileSystems.Cleaning;
using StorageLab.FileSystems.Lfs;
using StorageLab.FileSystems.SteadyState;

namespace StorageLab.Experiments.FileSystems;

internal sealed class LfsWriteCost : IExperiment
{
    private const int MaxBlocks = 300_000_000;
    private const int CurveSegments = 1024;
    private const int Bins = 32;

    private static readonly double[] CurveUtilizations = [0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9];

    private static readonly ChoiceParameter Workload = new("workload", "Workload", "Which blocks are written.")
    {
        Default = "uniform",
        Choices =
        [
            new("uniform", "Uniform"),
            new("hot_cold", "Hot and cold", "Most writes go to few blocks."),
            new("zipf", "Zipf"),
            new("trace", "A trace", "Its writes, repeated."),
        ],
    };

    private static readonly Condition FromTrace = new(Workload.Name, "trace");
    private static readonly Condition Generated = FromTrace with { Negated = true };

    private static readonly NumberParameter HotWrites = new(
        "hot_write_share",
        "Share of writes that are hot",
        "Above 0 and below 1."
    )
    {
        Default = 0.9,
        Min = 0.001,
        Max = 0.999,
        When = new(Workload.Name, "hot_cold"),
    };

    private static readonly NumberParameter HotBlocks = HotWrites with
    {
        Name = "hot_block_share",
        Label = "Share of blocks that are hot",
        Default = 0.1,
    };

    private static readonly NumberParameter Exponent = new(
        "zipf_exponent",
        "Exponent",
        "The higher, the more the writes favour a few blocks."
    )
    {
        Default = 1,
        Min = 0,
        Max = 3,
        When = new(Workload.Name, "zipf"),
    };

    private static readonly NumberParameter Utilization = PolicyInput.Utilization with { Default = 0.8 };

    private static readonly ChoiceParameter Place = new("placement", "Placement", "Which blocks share a segment.")
    {
        Default = "none",
        Choices =
        [
            new("none", "All in one log"),
            new("cleaned_apart", "Cleaned data apart", "What the cleaner copies goes to segments of its own."),
            new(
                "by_lifetime",
                "By lifetime",
                "A pool for each class of lifetime, judged from a block's past writes. The policy works within each pool."
            ),
        ],
    };

    private static readonly IntegerParameter Segments = new("segments", "Segments", "The size of the volume.")
    {
        Default = 4096,
        Min = 4,
        Max = 20_000_000,
        When = Generated,
    };

    private static readonly IntegerParameter Width = new(
        "blocks_per_segment",
        "Segment size",
        "A trace's blocks have 4 KiB."
    )
    {
        Unit = "blocks",
        Default = 256,
        Min = 2,
        Max = 1 << 20,
    };

    private static readonly NumberParameter WarmUp = new(
        "warm_up_passes",
        "Warm-up",
        "A pass is as many writes as there are live blocks. Blank for four lifetimes of the coldest block and two rounds of the log, within 8 to 100."
    )
    {
        Unit = "passes",
        Min = 0,
        Max = 1e6,
        Advanced = true,
    };

    private static readonly NumberParameter Measured = new("measured_passes", "Measurement", "After the warm-up.")
    {
        Unit = "passes",
        Default = 8,
        Min = 0.01,
        Max = 1e6,
        Advanced = true,
    };

    private static readonly ChoiceParameter Curve = new(
        "curve",
        "Curve over utilization",
        "Seven more runs, on a smaller volume if this one is large."
    )
    {
        Default = "on",
        Choices = [new("on", "On"), new("off", "Off")],
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "lfs-write-cost",
            Title = "Write cost of a log",
            Topic = Topics.FileSystems,
            Summary =
                "How much does cleaning multiply the writes of a log-structured store, and how much spare room does it need?",
            Explanation =
            [
                "A log never overwrites. To get room again, its cleaner copies the live blocks out of a segment. The fuller the volume, the more it copies for each block that it frees.",
                "Write amplification is all writes over users' writes, once the log has settled. Skewed writes make it worse in a single log, and far better where blocks of like lifetime share a segment. "
                    + "There is no timing here, so the result also holds for flash.",
            ],
            Source = $"{Papers.LfsCleaning}, section 1, with Rosenblum and Ousterhout's policies",
            Parameters =
            [
                Workload,
                ActivityInput.Input.Trace with
                {
                    When = FromTrace,
                },
                HotWrites,
                HotBlocks,
                Exponent,
                Utilization,
                PolicyInput.Policy,
                PolicyInput.Window,
                Place,
                Segments,
                Width,
                WarmUp,
                Measured,
                Curve,
                IntegerParameter.Seed with
                {
                    When = Generated,
                },
                .. ActivityInput.Input.Options(FromTrace),
            ],
            Examples =
            [
                new(
                    "The price of a full log",
                    "See how the cleaner's copying grows with utilization, beside the closed form.",
                    new Dictionary<string, string> { ["segments"] = "1024" }
                ),
            ],
        };

    public void Check(Arguments arguments)
    {
        if (arguments.Get(Workload) == FromTrace.Value)
        {
            ActivityInput.Check(arguments, needsTimes: false);
        }
        else if (arguments.Get(Segments) * arguments.Get(Width) > MaxBlocks)
        {
            throw new ParameterException(Segments, $"A volume may have {NumberText.Plain(MaxBlocks)} blocks at most.");
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var pattern = PatternOf(arguments);
        var width = (int)arguments.Get(Width);
        var trace = pattern is null ? ActivityInput.Read(context, 0.1) : null;
        var segments = pattern is null ? 0 : (int)arguments.Get(Segments);
        var settlingPasses = Math.Max(
            4 * (pattern?.ColdestIntervalPasses(segments * width) ?? 1),
            2 / arguments.Get(Utilization)
        );
        var run = new WriteCostRun(
            width,
            arguments.Get(Utilization),
            PolicyInput.Get(arguments),
            arguments.Get<Placement>(Place)
        )
        {
            WarmUpPasses = arguments.Find(WarmUp) ?? Math.Clamp(settlingPasses, 8, 100),
            MeasuredPasses = arguments.Get(Measured),
        };
        WriteCost At(double utilization, int size, Action<double> progress) =>
            pattern is null
                ? (run with { Utilization = utilization }).Run(trace!, progress)
                : (run with { Utilization = utilization }).Run(
                    pattern,
                    size,
                    arguments.Get(IntegerParameter.Seed),
                    progress
                );
        double? Exact(double utilization) =>
            pattern is null ? null : ClosedForm.Of(pattern, run.Policy, run.Placement, utilization, width);

        var cost = At(run.Utilization, segments, context.Step("Writing", 0.1, 0.5));
        AddMetrics(result, cost, Exact(run.Utilization));
        result.Warn(
            run.WarmUpPasses < settlingPasses / 2
                ?
                [
                    $"The log needs about {settlingPasses:0} passes to settle, far more than the warm-up. The amplification may be well off, whatever its interval says.",
                ]
                : []
        );
        Describe(result, cost, run, trace);

        var size = Math.Min(segments, Math.Max(CurveSegments / 4, CurveSegments * 256 / width));
        var points = (arguments.Get(Curve) == "on" ? CurveUtilizations : []).Select(
            (utilization, index) =>
            {
                try
                {
                    return (
                        utilization,
                        At(
                            utilization,
                            size,
                            context.Step("Drawing the curve", 0.5 + (index / 14.0), 0.5 + ((index + 1) / 14.0))
                        ).Amplification.Value
                    );
                }
                catch (LogFullException)
                {
                    return (utilization, double.NaN);
                }
            }
        );
        result.Chart(
            new Chart(
                "amplification",
                "Write amplification against utilization",
                new("Utilization", "share"),
                new("Write amplification", "×") { Min = 0 },
                [
                    Series.Create(
                        size == segments ? "Simulated" : $"Simulated on {NumberText.Plain(size)} segments",
                        SeriesStyle.Line,
                        points
                    ),
                    Series.WithIntervals("This run", [(run.Utilization, cost.Amplification)]),
                    .. Exact(0.5) is null
                        ? []
                        : new[]
                        {
                            Series.Create(
                                "Closed form",
                                SeriesStyle.Reference,
                                Enumerable.Range(15, 31).Select(step => (step / 50.0, Exact(step / 50.0)!.Value))
                            ) with
                            {
                                Secondary = true,
                            },
                        },
                ]
            )
            {
                Caption =
                    "At 1, nothing is copied. A closed form takes the volume as endless; on a small one, the open segments cost a little more.",
            }
        );
        AddDistribution(result, cost.Log, width);
    }

    private static WritePattern? PatternOf(Arguments arguments) =>
        arguments.Get(Workload) switch
        {
            "uniform" => new UniformWrites(),
            "hot_cold" => new HotColdWrites(arguments.Get(HotWrites), arguments.Get(HotBlocks)),
            "zipf" => new ZipfWrites(arguments.Get(Exponent)),
            _ => null,
        };

    private static void AddMetrics(ResultBuilder result, WriteCost cost, double? exact)
    {
        var cleaned = cost.Log.CleanedByLiveCount;
        result.Metric("write_amplification", "Write amplification", cost.Amplification, "×", headline: true);
        if (exact is { } value)
        {
            result.Metric("closed_form", "Closed form", value, "×", headline: true);
        }

        result.Metric(
            "victim_utilization",
            "Live share of a cleaned segment",
            cleaned.Select((count, live) => (double)count * live).Sum() / cleaned.Sum() / (cleaned.Length - 1),
            headline: true,
            whyMissing: "no segment was cleaned during the measurement"
        );
        result.Metric("cleaned_segments", "Segments cleaned", cleaned.Sum());
        result.Metric("user_writes", "Blocks written, with the warm-up", cost.Log.UserWrites);
    }

    private static void Describe(ResultBuilder result, WriteCost cost, WriteCostRun run, FileActivity? trace)
    {
        var segments = cost.Log.Segments;
        result.Note(
            $"The volume has {NumberText.Count(segments, "segment")}. The warm-up is {NumberText.Plain(run.WarmUpPasses, digits: 3)} passes{(trace is null ? "" : " or more")}."
        );
        result.Warn(
            Math.Abs(cost.Drift) > 0.01
                ?
                [
                    $"The amplification still moved by {100 * cost.Drift:0.0}% between the halves of the measurement. Raise warm_up_passes.",
                ]
                : []
        );
        result.Warn(
            segments * (1 - run.Utilization) < 20
                ?
                [
                    "The volume has under 20 spare segments, so the open ones take a marked share of the spare room. Smaller segments give a result that holds for large volumes.",
                ]
                : []
        );
        result.Warn(
            trace is null
                ? []
                :
                [
                    "The trace is repeated, so every block that it writes is overwritten in the same order each time, and data that it never writes is left out. A real store's amplification is likely to be higher.",
                ]
        );
    }

    private static void AddDistribution(ResultBuilder result, BlockLog log, int width)
    {
        var bins = Math.Min(Bins, width);
        Series Shares(string name, IEnumerable<(int Live, long Count)> counts)
        {
            var sums = counts
                .AggregateBy(
                    it => (int)Math.Max(0, (((long)it.Live * bins) - 1) / width),
                    0.0,
                    (sum, it) => sum + it.Count
                )
                .ToDictionary();
            return Series.Histogram(
                name,
                Enumerable.Range(0, bins + 1).Select(edge => (double)edge / bins),
                Enumerable.Range(0, bins).Select(bin => 100 * sums.GetValueOrDefault(bin) / sums.Values.Sum())
            );
        }

        result.Chart(
            new Chart(
                "segment_utilization",
                "How full the segments are",
                new("Live share", "share") { Min = 0, Max = 1 },
                new("Segments in each bin", "%") { Min = 0 },
                [
                    Shares("All, at the end", log.LiveCountsOfSealed.Select(live => (live, 1L))),
                    Shares("When cleaned", log.CleanedByLiveCount.Index()) with
                    {
                        Secondary = true,
                    },
                ]
            )
            {
                Caption = "Cleaning is cheap where most segments are nearly full and the victims nearly empty.",
            }
        );
    }
}
