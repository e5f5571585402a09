using MathNet.Numerics.Statistics;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>Reports how close the models of a trace's streams come, and offers the model of the whole trace.</summary>
internal static class BurstModelReport
{
    private const string NoneJudged = "no listed stream yields five conflicts at any rate";
    private const string NoSecondHalfJudged = "no listed stream yields five conflicts in its second half";

    public static void AddTo(ResultBuilder result, BurstModelOutcome outcome)
    {
        StreamInput.Describe(result, outcome.Reading);
        AddErrorMetrics(result, outcome);
        AddKindMetrics(result, outcome.Streams);
        result.Note(
            "A stream's reads and its writes count as two streams. An error is the worst over the rates at which "
                + $"the trace itself yields {ModelError.LeastConflicts} conflicts or more."
        );
        AddWarnings(result, outcome.Listed);

        var title = $"The busiest streams, of {NumberText.Plain(outcome.Streams.Count)}";
        result.Table("streams", BurstModelTables.BuildSummary(title, outcome.Listed));
        result.Table("errors", BurstModelTables.BuildErrorsByRate(outcome.Listed, outcome.RatesPerSecond));
        AddChartedStream(result, outcome.Charted);
        AddFiles(result, outcome.Model, outcome.Streams);
    }

    private static void AddErrorMetrics(ResultBuilder result, BurstModelOutcome outcome)
    {
        var errors = outcome.Listed.Select(stream => stream.WorstPercent).OfType<double>().Order().ToList();
        var holdoutErrors = outcome.Listed.Select(stream => stream.WorstHoldoutPercent).OfType<double>().ToList();
        result.Metric(BurstModelMetrics.Within10Percent, PercentWithin(errors, 10), NoneJudged);
        result.Metric(BurstModelMetrics.WorstError, errors.LastOrDefault(double.NaN), NoneJudged);
        result.Metric(BurstModelMetrics.MedianHoldoutError, holdoutErrors.Median(), NoSecondHalfJudged);
        result.Metric(BurstModelMetrics.Streams, outcome.Streams.Count);
        result.Metric(BurstModelMetrics.Within30Percent, PercentWithin(errors, 30), NoneJudged);
        result.Metric(BurstModelMetrics.MedianError, errors.Median(), NoneJudged);
        result.Metric(BurstModelMetrics.JudgedStreams, errors.Count);
    }

    private static double PercentWithin(List<double> errors, double maxError) =>
        100.0 * errors.Count(error => error <= maxError) / errors.Count;

    private static void AddKindMetrics(ResultBuilder result, IReadOnlyList<StreamOutcome> streams)
    {
        result.Metric(BurstModelMetrics.BurstyStreams, Count(ProcessKind.Bursty));
        result.Metric(BurstModelMetrics.RegularStreams, Count(ProcessKind.Regular));
        result.Metric(BurstModelMetrics.PoissonStreams, Count(ProcessKind.Poisson));
        result.Metric(BurstModelMetrics.SparseStreams, Count(ProcessKind.Sparse));

        int Count(ProcessKind kind) => streams.Count(stream => stream.Kind == kind);
    }

    private static void AddWarnings(ResultBuilder result, IReadOnlyList<StreamOutcome> listed)
    {
        var poorFits = listed.Count(stream => stream.WorstPercent > 30);
        if (poorFits > 0)
        {
            result.Warn($"The model is more than 30% off for {NumberText.Count(poorFits, "listed stream")}.");
        }

        var judgedOnSecondHalf = listed.Count(stream => stream.WorstHoldoutPercent is not null);
        if (2 * listed.Count(ChangesOverTime) > judgedOnSecondHalf)
        {
            result.Warn(
                "For most listed streams, a model of the first half is more than 30% off on the second, beyond chance. "
                    + "The workload changes over time: the model describes this trace, and may not predict another."
            );
        }

        static bool ChangesOverTime(StreamOutcome stream) => stream.HoldoutErrors.Any(error => error.IsBeyondChance);
    }

    private static void AddChartedStream(ResultBuilder result, ChartedStream charted)
    {
        var operation = charted.Operation.ToString().ToLowerInvariant();
        result.Note($"The charts and the statistics are of the {operation}s to {charted.Label.Describe()}.");
        if (charted.Comparison is not { } comparison)
        {
            result.Warn("There are no charts: the stream's requests all come at one time.");
            return;
        }

        BurstModelCharts.AddTo(result, comparison);
        var statistics = BurstModelTables.BuildStatistics(comparison.TraceStatistics, comparison.GeneratedStatistics);
        result.Table("statistics", statistics);
    }

    private static void AddFiles(ResultBuilder result, WorkloadModel model, IReadOnlyList<StreamOutcome> streams)
    {
        result.File("model.json", "The model of every stream", model.Write, isDataset: true);
        result.File("all-streams.csv", "The table of streams, for all of them", WriteAllStreams);

        void WriteAllStreams(Stream file) => Csv.Write(file, BurstModelTables.BuildSummary(title: "", streams));
    }
}
