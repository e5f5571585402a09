using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;
using StorageLab.Workloads.Models;
using StorageLab.Workloads.Synthesis;

namespace StorageLab.Experiments.Workloads;

internal sealed class Synthesize : IExperiment
{
    private const int TimeBins = 200;
    private const int MaxListed = 20;

    private static readonly TraceInput Input = new(SharedFilesSample.Sample);

    private static readonly NumberParameter Length = new(
        "length_factor",
        "Length",
        "The duration, as a multiple of the trace's."
    )
    {
        Unit = "×",
        Default = 1,
        Min = 0.001,
        Max = 1e6,
    };

    private static readonly NumberParameter Files = Length with
    {
        Name = "files_factor",
        Label = "Files",
        Help = "Copies of each file or extent, each as busy as the original.",
    };

    private static readonly NumberParameter Users = Length with
    {
        Name = "users_factor",
        Label = "Users",
        Help = "Independent copies of the activity on each file or extent.",
    };

    private static readonly ChoiceParameter Cycle = new(
        "daily_cycle",
        "Daily cycle",
        "Whether the load follows the trace's hours of the day. That needs a trace of a day or more."
    )
    {
        Default = "off",
        Choices = [new("off", "Off"), new("on", "On")],
    };

    private static readonly ChoiceParameter Lifetimes = new(
        "lifetimes",
        "Active periods",
        "What happens to a stream that is active for only part of the trace."
    )
    {
        Default = "stretch",
        Advanced = true,
        Choices =
        [
            new(
                "stretch",
                "Stretch",
                "Its active period grows with the length. Each stream keeps its own gaps, which suits studies of single files."
            ),
            new(
                "repeat",
                "Repeat",
                "Its active period recurs, drawn anew, in each length of the trace. The total load keeps its peaks, which suits studies of a device."
            ),
        ],
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "synthesize",
            Title = "Synthetic workload",
            Topic = Topics.Workloads,
            Summary = "What would this workload look like for longer, on more files, or with more users?",
            Explanation =
            [
                "A burst model is fitted to the reads and to the writes of every stream, or loaded from a saved one, and new requests are drawn from it. Each stream keeps its rate, its bursts, its mix of operations and its sizes.",
                "The load grows with the product of the three factors. Streams are drawn independently of each other, so peaks that came from many files being busy at once are lower than in the trace.",
                "The output comes as a table, as a log that fio can replay, and in MSR Cambridge's format.",
            ],
            Source = $"{Papers.TwoLevelArrivals}, sections 4 and 6.1",
            Parameters =
            [
                FitInput.Saved,
                Input.Trace with
                {
                    Unless = FitInput.Saved.Name,
                },
                Length,
                Files,
                Users,
                Cycle,
                Lifetimes,
                IntegerParameter.Seed,
                .. new Parameter[] { FitInput.Fit, FitInput.Rule, StreamInput.Extent }.Select(parameter =>
                    parameter with
                    {
                        Advanced = true,
                        Unless = FitInput.Saved.Name,
                    }
                ),
                .. Input.Options(unless: FitInput.Saved.Name),
            ],
            Examples =
            [
                new(
                    "Five times the users",
                    "Generate a busier version of a synthetic trace, ready for fio or another experiment.",
                    new Dictionary<string, string> { ["users_factor"] = "5" }
                ),
            ],
        };

    public void Check(Arguments arguments)
    {
        if (!FitInput.CheckSaved(arguments))
        {
            Input.Check(arguments);
        }
    }

    public void Run(RunContext context)
    {
        var arguments = context.Arguments;
        var result = context.Result;
        var model = FitInput.Load(context) ?? Fit(context);
        var trace = new SyntheticTrace(
            model,
            new SynthesisOptions
            {
                LengthFactor = arguments.Get(Length),
                FilesFactor = arguments.Get(Files),
                UsersFactor = arguments.Get(Users),
                RepeatsLifetimes = arguments.Get(Lifetimes) == "repeat",
                HasDailyCycle = arguments.Get(Cycle) == "on",
                Seed = arguments.Get(IntegerParameter.Seed),
            }
        );

        // Every pass generates the requests anew, so that none need be kept.
        IEnumerable<SyntheticRequest> Pass(string step, int number)
        {
            var progress = context.Step(step, 0.2 * number, 0.2 * (number + 1));
            var count = 0L;
            foreach (var request in trace.Requests())
            {
                if (++count % 16_384 == 0)
                {
                    progress(count / trace.ExpectedRequests);
                }

                yield return request;
            }
        }

        var diskEnds = Describe(result, model, trace, Pass("Generating", 1));
        result.File(
            "synthetic.csv",
            "A file-level trace, in which each stream is a file",
            file => SyntheticWriters.Table(file, Pass("Writing the table", 2)),
            isDataset: true
        );
        result.File(
            "synthetic-msr.csv",
            "The same as a block trace, in MSR Cambridge's format",
            file => SyntheticWriters.Msr(file, Pass("Writing the block trace", 3)),
            isDataset: true
        );
        result.File("synthetic.iolog", "The same for fio --read_iolog", file =>
            SyntheticWriters.Fio(file, Pass("Writing the fio log", 4), diskEnds.Keys.Max() + 1)
        );
        result.Note(
            $"fio replays the log on {(diskEnds.Keys.Max() == 0 ? "a file" : $"files from {SyntheticWriters.FioFile(0)} to")} {SyntheticWriters.FioFile(diskEnds.Keys.Max())} in its working folder, "
                + $"which must exist and hold {NumberText.Plain(diskEnds.Values.Max())} bytes. In it and in the block trace, a request without a size has {NumberText.Plain(SyntheticWriters.DefaultSizeBytes)} bytes."
        );
    }

    private static WorkloadModel Fit(RunContext context)
    {
        var trace = new ModelledTrace(
            Input.Source(context.Arguments),
            StreamInput.ExtentBytes(context.Arguments),
            context.Step("Reading the trace", 0, 0.1)
        );
        var streams = StreamInput.Checked(context.Result, trace.Streams).Busiest;
        var options = FitInput.Options(context.Arguments);
        var progress = context.Step("Fitting the streams", 0.1, 0.2);
        return trace.ToModel([
            .. streams.Select(
                (stream, index) =>
                {
                    progress((double)index / streams.Count);
                    return trace.Fit(stream, options).Model;
                }
            ),
        ]);
    }

    /// <summary>Adds the metrics, chart and table, and returns how far the requests reach on each disk.</summary>
    private static Dictionary<int, long> Describe(
        ResultBuilder result,
        WorkloadModel model,
        SyntheticTrace trace,
        IEnumerable<SyntheticRequest> requests
    )
    {
        var counts = new long[2, TimeBins];
        var diskEnds = new Dictionary<int, long>();
        var byName = new Dictionary<string, long>();
        var bytes = 0.0;
        var last = 0.0;
        var writes = 0L;
        foreach (var request in requests)
        {
            var side = request.Operation == Operation.Write ? 1 : 0;
            counts[
                side,
                trace.DurationSeconds > 0
                    ? (int)Math.Min(TimeBins - 1, request.TimeSeconds / trace.DurationSeconds * TimeBins)
                    : 0
            ]++;
            diskEnds[request.File.Disk] = Math.Max(
                diskEnds.GetValueOrDefault(request.File.Disk),
                SyntheticWriters.End(request)
            );
            byName[request.File.Name] = byName.GetValueOrDefault(request.File.Name) + 1;
            (bytes, last, writes) = (bytes + request.SizeBytes, request.TimeSeconds, writes + side);
        }

        var total =
            byName.Count > 0
                ? byName.Values.Sum()
                : throw new InputException("These factors leave no request to generate. Raise one of them.");
        var source = model
            .Processes.AggregateBy(process => process.Stream, 0L, (sum, process) => sum + process.Requests)
            .OrderByDescending(stream => stream.Value)
            .ToList();
        result.Metric("requests", "Requests generated", total, headline: true);
        result.Metric("span_s", "Span", last, "s", headline: true);
        result.Metric("streams", "Files or extents", byName.Count, headline: true);
        result.Metric("write_percent", "Writes", 100.0 * writes / total, "%", headline: true);
        result.Metric("bytes", "Transferred", bytes, "bytes");
        result.Metric("source_requests", "Requests in the source", source.Sum(stream => stream.Value));
        result.Metric("source_span_s", "Span of the source", model.DurationS, "s");
        result.Metric(
            "source_write_percent",
            "Writes in the source",
            100.0
                * model.Processes.Where(it => it.Operation == Operation.Write).Sum(it => it.Requests)
                / source.Sum(stream => stream.Value),
            "%"
        );
        result.Warn(
            Math.Abs((total / trace.ExpectedRequests) - 1) > 0.05
                ?
                [
                    $"The factors ask for {NumberText.Plain(Math.Round(trace.ExpectedRequests))} requests and gave {NumberText.Plain(total)}: a fraction keeps whole files or whole bursts, and a few of them hold much of the load.",
                ]
                : []
        );
        result.Warn(
            model.Processes.Count > 1
                ?
                [
                    "Streams are drawn independently, and offsets at random within each. Each stream resembles its source, but the idle gaps, peaks and working set of all together can differ severalfold.",
                ]
                : []
        );

        var width = trace.DurationSeconds / TimeBins;
        Series Rate(string name, int side) =>
            Series.Histogram(
                name,
                Enumerable.Range(0, TimeBins + 1).Select(edge => edge * width),
                Enumerable.Range(0, TimeBins).Select(bin => counts[side, bin] / width)
            );
        result.Chart(
            new Chart(
                "activity",
                "Activity",
                new("Time", "s"),
                new("Request rate", "1/s") { Min = 0 },
                [Rate("Reads", 0), Rate("Writes", 1)]
            )
            {
                Caption = $"Means over {NumberText.Plain(width, digits: 3)} s.",
            }
        );
        result.Table(
            "streams",
            Table.Create(
                "The source's busiest streams",
                [
                    new("stream", "Stream"),
                    new("source_requests", "Requests in the source"),
                    new("requests", "Generated, without copies of the file"),
                ],
                source
                    .Take(MaxListed)
                    .Select(stream => new object?[] { stream.Key, stream.Value, byName.GetValueOrDefault(stream.Key) })
            )
        );
        return diskEnds;
    }
}
