using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Models;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>The parameters that give one stream of updates: from a trace, a model, or a Poisson process.</summary>
internal static class ArrivalInput
{
    private const int FewUpdates = 30;

    private static readonly ChoiceParameter Arrivals = new("arrivals", "Arrivals", "Where the updates come from.")
    {
        Default = "trace",
        Choices =
        [
            new("trace", "A trace"),
            new("poisson", "A Poisson process"),
            new("model", "A burst model", "A model of the stream, fitted to the trace or saved by burst-model."),
        ],
    };

    private static readonly Condition Poisson = new(Arrivals.Name, "poisson");
    private static readonly Condition NotPoisson = Poisson with { Negated = true };
    private static readonly Condition FromModel = new(Arrivals.Name, "model");
    private static readonly TraceInput Input = new(SharedFilesSample.Sample, TraceInput.Writes);

    private static readonly NumberParameter Rate = new(
        "arrival_rate_per_s",
        "Arrival rate",
        "Updates per second, on average."
    )
    {
        Unit = "1/s",
        Default = 1,
        Min = 1e-9,
        Max = 1e9,
        When = Poisson,
    };

    public static IEnumerable<Parameter> Basic =>
        [
            Arrivals,
            FitInput.Saved with
            {
                When = FromModel,
            },
            Input.Trace with
            {
                When = NotPoisson,
                Unless = FitInput.Saved.Name,
            },
            FitInput.Fit with
            {
                When = FromModel,
                Unless = FitInput.Saved.Name,
            },
            StreamInput.Stream with
            {
                When = NotPoisson,
            },
            Rate,
        ];

    public static IEnumerable<Parameter> Advanced =>
        [
            FitInput.Rule with
            {
                When = FromModel,
                Unless = FitInput.Saved.Name,
            },
            StreamInput.Extent with
            {
                When = NotPoisson,
                Unless = FitInput.Saved.Name,
            },
            .. Input.Options(NotPoisson, FitInput.Saved.Name),
        ];

    public static void Check(Arguments arguments)
    {
        if (arguments.Get(Arrivals) != Poisson.Value && !FitInput.CheckSaved(arguments))
        {
            Input.Check(arguments);
        }
    }

    /// <summary>The gaps are empty, and the table null, unless a trace was read.</summary>
    public static (IArrivals Arrivals, double[] Gaps, Table? Streams) Read(RunContext context)
    {
        var arguments = context.Arguments;
        if (arguments.Get(Arrivals) == Poisson.Value)
        {
            return (new PoissonArrivals(arguments.Get(Rate)), [], null);
        }

        if (FitInput.Load(context) is { } saved)
        {
            return (FromSaved(context, saved), [], null);
        }

        var (gaps, streams) = ReadGaps(context);
        return (
            arguments.Get(Arrivals) == FromModel.Value
                ? new ModelArrivals(FitInput.Options(arguments).Fit(gaps).Model)
                : new CyclicArrivals(gaps),
            gaps,
            streams
        );
    }

    private static ModelArrivals FromSaved(RunContext context, WorkloadModel model)
    {
        if (
            context.Arguments.Find(StreamInput.Stream) == StreamSet.Everything
            && !model.Processes.Any(process => process.Stream == StreamSet.Everything)
        )
        {
            throw new ParameterException(
                StreamInput.Stream,
                "A saved model keeps its streams apart. Name one, or give the trace to model it as a whole."
            );
        }

        var writes = model.Processes.Where(process => process.Operation == Operation.Write).ToList();
        var process =
            writes.Count > 0
                ? StreamInput.Choose(context.Arguments, writes, it => it.Stream)
                : throw new InputException("The model has no writes.");
        context.Result.Note(
            $"The stream is {InputException.Quote(process.Stream)}, modelled from {NumberText.Count(process.Requests, "update")}."
        );
        return process.Gaps?.MeanGapSeconds() > 0
            ? new ModelArrivals(process.Gaps)
            : throw AllAtOnce(InputException.Quote(process.Stream), process.Requests);
    }

    private static InputException AllAtOnce(string stream, long updates) =>
        new(
            $"A conflict needs updates at two different times, and {stream} has {NumberText.Count(updates, "update")}, all at one time. Choose another stream, or larger extents."
        );

    private static (double[] Gaps, Table Streams) ReadGaps(RunContext context)
    {
        var streams = StreamInput.Read(
            context,
            Input.Source(context.Arguments),
            context.Step("Reading the trace", 0, 0.3)
        );
        var stream = StreamInput.Choose(context.Arguments, streams);
        var name = StreamInput.Describe(context.Arguments, streams, stream);
        var times = streams.TimesNs(stream);
        var gaps = times[0] < times[^1] ? StreamSet.GapsSeconds(times) : throw AllAtOnce(name, times.Length);
        context.Result.Note(
            $"The stream is {name}: {NumberText.Count(times.Length, "update")} over {NumberText.Duration(TimeUnit.ToSeconds(times[^1] - times[0]))}."
        );
        if (times.Length < FewUpdates)
        {
            context.Result.Warn(
                $"The stream has only {times.Length} updates. The result holds for these gaps, and says little about the workload."
            );
        }

        if (gaps.Count(gap => gap == 0) is > 0 and var ties)
        {
            context.Result.Warn(
                $"{NumberText.Plain(ties)} of {NumberText.Count(gaps.Length, "gap")} are zero, and conflict however fast propagation is. "
                    + "If the trace's clock is coarse, the curve levels off too early."
            );
        }

        context.Result.File("updates.csv", "The time of each update of the stream", file =>
            Csv.Write(
                file,
                ["time_s"],
                times.Select(time => new object?[] { TimeUnit.ToSeconds(time - streams.Report.EarliestNs) })
            )
        );
        return (gaps, StreamInput.Busiest(streams));
    }
}
