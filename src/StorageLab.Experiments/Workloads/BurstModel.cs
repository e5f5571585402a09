using MathNet.Numerics.Statistics;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

internal sealed class BurstModel : IExperiment
{
    private static readonly TraceInput Input = new(SharedFilesSample.Sample);

    private static readonly IntegerParameter Listed = new(
        "listed_streams",
        "Streams listed",
        "How many of the busiest the tables and the error metrics cover. All are modelled."
    )
    {
        Default = 20,
        Min = 1,
        Max = 500,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "burst-model",
            Title = "Burst model",
            Topic = Topics.Workloads,
            Summary = "How bursty is each file or extent, and does a compact model of it behave like the trace?",
            Explanation =
            [
                "The reads and the writes of every stream are first tested for being a Poisson process. If they are not, the closest events are merged into clusters until a stopping rule finds where bursts end. "
                    + "Distributions are then fitted to the times between and within bursts.",
                "A model is judged as in the paper: by the mean time to a replica conflict, which is very sensitive to bursts, under the model and under the trace. "
                    + "The error on the second half of a stream, for a model of the first, shows how well the workload's past predicts its future.",
                "The model of the whole trace can be downloaded, and drives the experiments synthesize and conflicts.",
            ],
            Source = Papers.TwoLevelArrivals,
            HigherIsBetter = ["_10_percent", "_30_percent"],
            Parameters =
            [
                Input.Trace,
                FitInput.Fit,
                StreamInput.Stream with
                {
                    Label = "Stream to chart",
                    Help =
                        "A file's name or an extent's number, as the table of streams lists it. Blank for the most written.",
                },
                FitInput.Rule,
                Listed,
                .. new Parameter[] { ReplicaInput.Replicas, ReplicaInput.Mode, ReplicaInput.Rates }.Select(parameter =>
                    parameter with
                    {
                        Advanced = true,
                    }
                ),
                IntegerParameter.Seed,
                StreamInput.Extent,
                .. Input.Options(),
            ],
            Examples =
            [
                new(
                    "Find the bursts",
                    "Cluster the writes to eight synthetic files, fit a model to each, and see how close it comes.",
                    new Dictionary<string, string>()
                ),
            ],
        };

    public void Check(Arguments arguments) => Input.Check(arguments);

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var trace = new ModelledTrace(
            Input.Source(arguments),
            StreamInput.ExtentBytes(arguments),
            context.Step("Reading the trace", 0, 0.4)
        );
        var streams = StreamInput.Checked(result, trace.Streams).Busiest;
        var chosen = StreamInput.Choose(arguments, streams, stream => stream.Name);
        var options = FitInput.Options(arguments);
        var replicaSets = arguments
            .Get(ReplicaInput.Rates)
            .Distinct()
            .Select(rate => ReplicaInput.At(arguments, rate))
            .ToList();

        var progress = context.Step("Fitting the streams", 0.4, 0.98);
        var done = 0L;
        var outcomes = streams
            .Select(stream =>
            {
                progress((double)(done += stream.Requests) / trace.Streams.Requests);
                return StreamOutcome.Of(trace.Fit(stream, options), options, replicaSets);
            })
            .ToList();

        // The paper's files are ranked by updates, so reads are listed only where there are no writes.
        var listed = outcomes
            .TakeWhile(outcome => outcome.Process.Operation == streams[0].Operation)
            .Take((int)arguments.Get(Listed))
            .ToList();
        AddMetrics(result, outcomes, listed);
        result.Table(
            "streams",
            StreamOutcome.Summary($"The busiest streams, of {NumberText.Plain(outcomes.Count)}", listed)
        );
        result.Table("errors", StreamOutcome.ErrorsByRate(listed, replicaSets));
        result.Note(
            $"The charts and the statistics are of the {chosen.Operation.ToString().ToLowerInvariant()}s to {StreamInput.Describe(arguments, trace.Streams, chosen)}."
        );
        new BurstCharts(trace.Fit(chosen, options), arguments.Get(IntegerParameter.Seed)).AddTo(result, replicaSets);

        var model = trace.ToModel(outcomes.ConvertAll(outcome => outcome.Process));
        result.File("model.json", "The model of every stream", model.Write, isDataset: true);
        result.File("all-streams.csv", "The table of streams, for all of them", file =>
            Csv.Write(file, StreamOutcome.Summary("", outcomes))
        );
    }

    private static void AddMetrics(ResultBuilder result, List<StreamOutcome> all, List<StreamOutcome> listed)
    {
        const string Unjudged = "no listed stream yields five conflicts at any rate";
        const string NoHalves = "no listed stream yields five conflicts in its second half";
        var errors = listed.Select(outcome => outcome.WorstPercent).OfType<double>().Order().ToList();
        var later = listed.Select(outcome => outcome.HoldoutPercent).OfType<double>().ToList();
        result.Metric(
            "streams_within_10_percent",
            "Listed streams with errors up to 10%",
            100.0 * errors.Count(error => error <= 10) / errors.Count,
            "%",
            headline: true,
            whyMissing: Unjudged
        );
        result.Metric(
            "worst_error_percent",
            "Worst error",
            errors.LastOrDefault(double.NaN),
            "%",
            headline: true,
            Unjudged
        );
        result.Metric(
            "median_holdout_error_percent",
            "Median error on second halves",
            later.Median(),
            "%",
            headline: true,
            NoHalves
        );
        result.Metric("streams", "Streams modelled", all.Count, headline: true);
        result.Metric(
            "streams_within_30_percent",
            "Listed streams with errors up to 30%",
            100.0 * errors.Count(error => error <= 30) / errors.Count,
            "%",
            whyMissing: Unjudged
        );
        result.Metric("median_error_percent", "Median error", errors.Median(), "%", whyMissing: Unjudged);
        result.Metric("judged_streams", "Listed streams with enough conflicts to judge", errors.Count);
        foreach (var kind in Enum.GetValues<ProcessKind>().Reverse())
        {
            result.Metric(
                $"{kind.ToString().ToLowerInvariant()}_streams",
                $"{kind} streams",
                all.Count(outcome => outcome.Kind == kind)
            );
        }

        result.Note(
            $"A stream's reads and its writes count as two streams. An error is the worst over the rates at which the trace itself yields {ModelError.LeastConflicts} conflicts or more."
        );
        result.Warn(
            errors.LastOrDefault() > 30
                ?
                [
                    $"The model is more than 30% off for {NumberText.Count(errors.Count(error => error > 30), "listed stream")}.",
                ]
                : []
        );
        result.Warn(
            listed.Count(outcome => outcome.HoldoutErrors.Exists(error => error.IsBeyondChance)) * 2 > later.Count
                ?
                [
                    "For most listed streams, a model of the first half is more than 30% off on the second, beyond chance. The workload changes over time: the model describes this trace, and may not predict another.",
                ]
                : []
        );
    }
}
