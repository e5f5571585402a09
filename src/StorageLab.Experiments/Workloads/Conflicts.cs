using MathNet.Numerics.Statistics;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Experiments.Workloads;

internal sealed class Conflicts : IExperiment
{
    private const string PerSecond = "1/s";
    private const string TooRare = "conflicts are so rare that the mean time exceeds 1e308 s";

    private static readonly NumberParameter Precision = new(
        "precision_percent",
        "Precision",
        "A simulation stops when its 95% interval is this close to the mean."
    )
    {
        Unit = "%",
        Default = 5,
        Min = 0.001,
        Max = 50,
        Advanced = true,
    };

    private static readonly IntegerParameter Budget = new(
        "max_updates",
        "Budget",
        "Updates simulated at each rate, at most; a pass over a trace is always finished."
    )
    {
        Unit = "updates",
        Default = 10_000_000,
        Min = 1000,
        Max = 1_000_000_000_000,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "conflicts",
            Title = "Replica conflicts",
            Topic = Topics.Workloads,
            Summary = "How fast must updates reach the other replicas before conflicts become rare?",
            Explanation =
            [
                "Under optimistic replication an update goes to one replica, picked at random, and reaches the others later. If the next update lands on a replica "
                    + "that is still stale, the two conflict. All replicas are then made consistent, and the updates go on.",
                "A trace supplies the writes to one file or extent, and its gaps repeat in a cycle. Real writes come in bursts, so they conflict far more often "
                    + "than a Poisson process of the same mean rate, which is drawn beside them. A burst model of the stream can stand in for the trace.",
                "Each point is both calculated exactly and simulated. Where conflicts are too rare to simulate, the exact value still holds.",
            ],
            Source = $"{Papers.TwoLevelArrivals}, sections 2 and 5",
            HigherIsBetter = ["_time_to_conflict_s"],
            Parameters =
            [
                .. ArrivalInput.Basic,
                ReplicaInput.Replicas,
                ReplicaInput.Mode,
                ReplicaInput.Rates,
                Precision,
                Budget,
                IntegerParameter.Seed,
                .. ArrivalInput.Advanced,
            ],
            Examples =
            [
                new(
                    "What bursts cost a replicated file",
                    "Set bursty writes to a shared file against steady ones of the same rate, on a synthetic trace.",
                    new Dictionary<string, string>()
                ),
            ],
        };

    public void Check(Arguments arguments) => ArrivalInput.Check(arguments);

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var (arrivals, gaps, streams) = ArrivalInput.Read(context);
        var poisson = arrivals is PoissonArrivals ? null : new PoissonArrivals(1 / arrivals.MeanGapSeconds);

        var rates = arguments.Get(ReplicaInput.Rates);
        var points = rates
            .Select(
                (rate, index) =>
                {
                    var progress = context.Step(
                        $"Simulating {NumberText.Plain(rate)} per second",
                        0.3 + (0.6 * index / rates.Count),
                        0.3 + (0.6 * (index + 1) / rates.Count)
                    );
                    var replicas = ReplicaInput.At(arguments, rate);
                    var simulated = new ConflictSimulation(
                        replicas,
                        arrivals,
                        arguments.Get(IntegerParameter.Seed)
                    ).Run(arguments.Get(Precision) / 100, arguments.Get(Budget), progress);
                    return new Point(
                        rate,
                        arrivals.ExactTimeToConflict(replicas),
                        simulated,
                        poisson?.ExactTimeToConflict(replicas)
                    );
                }
            )
            .ToList();

        AddMetrics(
            context.Result,
            points.OrderBy(point => point.Rate).ElementAt((points.Count - 1) / 2),
            arrivals,
            gaps
        );
        context.Result.Chart(Curve(context, points, arrivals, poisson));
        context.Result.Table("curve", CurveTable(points, poisson is not null));
        if (streams is not null)
        {
            context.Result.Table("streams", streams);
        }

        AddWarnings(context, points);
    }

    // The headline is taken at the middle one of the propagation rates.
    private static void AddMetrics(ResultBuilder result, Point point, IArrivals arrivals, double[] gaps)
    {
        result.Metric(
            "exact_time_to_conflict_s",
            "Mean time to conflict",
            point.ExactSeconds,
            "s",
            headline: true,
            TooRare
        );
        result.Metric("propagation_rate_per_s", "At a propagation rate of", point.Rate, PerSecond, headline: true);
        result.Metric(
            "simulated_time_to_conflict_s",
            "Simulated",
            point.Simulated.Seconds,
            "s",
            headline: true,
            "the simulation met no conflict within its budget"
        );
        if (point.PoissonSeconds is { } poisson)
        {
            result.Metric("poisson_time_to_conflict_s", "If updates were Poisson", poisson, "s", headline: true);
        }

        if (gaps.Length > 0)
        {
            result.Metric("updates", "Updates in the stream", gaps.Length + 1);
            result.Metric(
                "gap_cv",
                "Variation of gaps (1 for Poisson)",
                gaps.PopulationStandardDeviation() / gaps.Mean()
            );
            result.Metric("shortest_gap_s", "Shortest gap", gaps.Min(), "s");
        }

        result.Metric("arrival_rate_per_s", "Mean arrival rate", 1 / arrivals.MeanGapSeconds, PerSecond);
    }

    private static Chart Curve(RunContext context, List<Point> points, IArrivals arrivals, PoissonArrivals? poisson)
    {
        var low = points.Min(point => point.Rate);
        var high = points.Max(point => point.Rate);
        (low, high) = low == high ? (low / 10, high * 10) : (low, high);
        var grid = LogGrid
            .Covering(low, high, perDecade: 8)
            .Where(rate => rate > low && rate < high)
            .Concat([low, high])
            .Concat(points.Select(point => point.Rate))
            .Distinct()
            .Order()
            .ToList();
        var progress = context.Step("Calculating the exact curve", 0.9, 1);
        Series Exact(string name, SeriesStyle style, IArrivals source) =>
            Series.Create(
                name,
                style,
                grid.Select(
                    (rate, index) =>
                    {
                        progress((double)index / grid.Count);
                        return (rate, source.ExactTimeToConflict(ReplicaInput.At(context.Arguments, rate)));
                    }
                )
            );

        List<Series> series =
        [
            Exact("Exact", SeriesStyle.Line, arrivals),
            Series.WithIntervals("Simulated", points.Select(point => (point.Rate, point.Simulated.Seconds))),
        ];
        series.AddRange(
            poisson is null
                ? []
                : [Exact("Poisson, same mean rate", SeriesStyle.Reference, poisson) with { Secondary = true }]
        );

        // Beyond the shortest gap a trace's curve climbs exponentially, and would press everything else flat.
        var ceiling = 100 * series[^1].Y.Max();
        var isCut =
            poisson is not null
            && series[0].Y.Any(seconds => seconds is null || seconds > ceiling)
            && series[0].Y[0] < ceiling;
        return new Chart(
            "time_to_conflict",
            "Mean time to conflict",
            new("Propagation rate", PerSecond, AxisScale.Log),
            new("Mean time to conflict", "s", AxisScale.Log) { Max = isCut ? ceiling : null },
            series
        )
        {
            Caption =
                "Higher is better. Bars are 95% intervals."
                + (
                    poisson is null
                        ? ""
                        : " Where the curve lies below the Poisson line, the distance is the cost of its bursts."
                )
                + (
                    isCut
                        ? " The curve leaves the chart once propagation outruns the shortest gap; the table has the values."
                        : ""
                ),
        };
    }

    private static Table CurveTable(List<Point> points, bool withPoisson)
    {
        Column[] columns =
        [
            new("propagation_rate_per_s", "Propagation rate", PerSecond),
            new("exact_s", "Exact", "s"),
            new("simulated_s", "Simulated", "s"),
            new("low_s", "95% low", "s"),
            new("high_s", "95% high", "s"),
            new("simulated_conflicts", "Conflicts"),
            new("simulated_updates", "Updates"),
            .. withPoisson ? [new Column("poisson_s", "If Poisson", "s")] : Array.Empty<Column>(),
        ];
        return Table.Create(
            "Time to conflict at each rate",
            columns,
            points.Select(point =>
                new object?[]
                {
                    point.Rate,
                    point.ExactSeconds,
                    point.Simulated.Seconds.Value,
                    point.Simulated.Seconds.Low,
                    point.Simulated.Seconds.High,
                    point.Simulated.Conflicts,
                    point.Simulated.Updates,
                    point.PoissonSeconds,
                }[..columns.Length]
            )
        );
    }

    private static void AddWarnings(RunContext context, List<Point> points)
    {
        void WarnAt(Func<Point, bool> test, string message)
        {
            var rates = points.Where(test).Select(point => point.Rate.ToString("G6", null)).ToList();
            context.Result.Warn(rates.Count == 0 ? [] : [$"At {string.Join(", ", rates)} per second, {message}."]);
        }

        var budget = $"its budget of {NumberText.Count(context.Arguments.Get(Budget), "update")}";
        WarnAt(
            point => point.Simulated is { IsPrecise: false, Conflicts: > 0 },
            $"the simulation spent {budget} before reaching {context.Arguments.Get(Precision)}%. The exact value is not affected"
        );
        WarnAt(
            point => point.Simulated.Conflicts == 0,
            $"the simulation met no conflict in {budget}, so simulated_s and high_s have no value and low_s is a lower bound"
        );
        WarnAt(point => !double.IsFinite(point.ExactSeconds), $"exact_s has no value: {TooRare}");
    }

    private sealed record Point(double Rate, double ExactSeconds, SimulatedConflicts Simulated, double? PoissonSeconds);
}
