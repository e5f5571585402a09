using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.Traces;
using StorageLab.Workloads.Profiles;

namespace StorageLab.Experiments.Workloads;

internal sealed class TraceProfile : IExperiment
{
    private const int MaxStreams = 20;

    private static readonly TraceInput Input = new(WorkstationSample.Sample);

    private static readonly NumberParameter Window = new(
        "window_s",
        "Busiest window",
        "The length of the window to look for."
    )
    {
        Unit = "s",
        Default = 60,
        Min = 1e-6,
        Max = 1e9,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "trace-profile",
            Title = "Trace profile",
            Topic = Topics.Workloads,
            Summary = "What is in this trace: how much, when, where, and how sequential?",
            Explanation =
            [
                "A first look at a trace, before any model is run on it. Use it to check that the file was read as you expect, and to pick the devices, streams and time window for other experiments.",
                "A request is sequential if it starts where the one before it on the same device, or in the same file, ended. The working set counts each 4 KiB block once, however often it is touched.",
            ],
            Source = "The trace alone, with no model",
            Parameters = [Input.Trace, Window, StreamInput.Extent, .. Input.Options()],
            Examples =
            [
                new(
                    "Get to know a trace",
                    "See when and where a synthetic working day reads and writes, and how much data it touches.",
                    new Dictionary<string, string>()
                ),
            ],
        };

    public void Check(Arguments arguments) => Input.Check(arguments, needsTimes: false);

    public void Run(RunContext context)
    {
        var survey = Input.Source(context.Arguments).Survey(context.Step("Reading the trace", 0, 0.3));
        TraceInput.Describe(context.Result, survey);
        if (survey.Totals.Requests == 0)
        {
            throw new InputException("The selected records hold no reads or writes.");
        }

        var profile = new WorkloadProfile(
            survey,
            StreamInput.ExtentBytes(context.Arguments),
            TimeUnit.ToNanoseconds(context.Arguments.Get(Window))
        );
        survey.ScanInOrder(profile.Add, context.Step("Profiling", 0.3, 1));
        AddTotals(context.Result, survey, profile);
        AddRates(context, survey, profile);
        foreach (var chart in new ProfileCharts(survey, profile).All())
        {
            context.Result.Chart(chart);
        }

        context.Result.Table(
            "streams",
            Table.Create(
                "Busiest streams",
                [
                    new("stream", "Stream"),
                    new("requests", "Requests"),
                    new("writes", "Writes"),
                    new("bytes", "Bytes"),
                    new("share_percent", "Share of requests", "%"),
                ],
                profile
                    .Streams.Top(MaxStreams)
                    .Select(stream =>
                        new object?[]
                        {
                            stream.Key.NameIn(survey.Report),
                            stream.Value.Requests,
                            stream.Value.Writes,
                            stream.Value.Bytes,
                            100.0 * stream.Value.Requests / profile.Requests,
                        }
                    )
            )
        );
    }

    private static void AddTotals(ResultBuilder result, TraceSurvey survey, WorkloadProfile profile)
    {
        var totals = survey.Totals;
        var fields = survey.Report.Fields;
        double If(TraceFields needed, double value) => fields.HasFlag(needed) ? value : double.NaN;
        result.Metric("requests", "Requests", totals.Requests, headline: true);
        result.Metric(
            "writes",
            "Writes",
            If(TraceFields.Operation, totals.Writes),
            headline: true,
            whyMissing: "the trace names no operations"
        );
        result.Metric(
            "bytes",
            "Transferred",
            If(TraceFields.Size, (double)totals.Bytes),
            "bytes",
            headline: true,
            "the trace has no sizes"
        );
        result.Metric(
            "span_s",
            "Span",
            fields.HasFlag(TraceFields.Untimed) ? double.NaN : totals.SpanSeconds,
            "s",
            headline: true,
            "the trace has no times"
        );
        if (fields.HasFlag(TraceFields.Offset | TraceFields.Size))
        {
            result.Metric("working_set_bytes", "Working set", profile.Blocks.TouchedBytes, "bytes", headline: true);
            result.Metric("written_set_bytes", "Of which written", profile.Blocks.WrittenBytes, "bytes");
            result.Metric(
                "sequential_percent",
                "Sequential requests",
                100.0 * profile.Sequential / profile.Followers,
                "%",
                headline: true,
                "no request follows another on its device or in its file"
            );
            result.Metric("mean_size_bytes", "Mean size", (double)totals.Bytes / totals.Requests, "bytes");
            result.Note(
                profile.Blocks.IsExact
                    ? []
                    :
                    [
                        "The working set is too large to count exactly. It is estimated from a sample of its blocks, to within about 1%.",
                    ]
            );
        }

        result.Metric("devices", "Devices", survey.Devices.Count);
        if (profile.Streams.MaxMissing == 0)
        {
            result.Metric("streams", "Streams", profile.Streams.Count);
        }
        else
        {
            result.Note(
                $"There are too many streams to keep them all. A listed stream's count may be up to {NumberText.Count(profile.Streams.MaxMissing, "request")} too low."
            );
        }

        result.Metric("other_records", "Trims, flushes and other records", survey.Report.OtherRecords);
        result.Metric("skipped_lines", "Unreadable lines", survey.Report.SkippedLines);
    }

    private static void AddRates(RunContext context, TraceSurvey survey, WorkloadProfile profile)
    {
        if (survey.Totals.SpanSeconds > 0)
        {
            context.Result.Metric(
                "mean_rate_per_s",
                "Mean rate",
                survey.Totals.Requests / survey.Totals.SpanSeconds,
                "1/s"
            );
            context.Result.Metric("gap_cv", "Variation of gaps (1 for Poisson)", profile.GapCoefficientOfVariation);
            context.Result.Metric(
                "busiest_window_start_s",
                "Start of the busiest window",
                TimeUnit.ToSeconds(profile.Window.StartNs - survey.Report.EarliestNs),
                "s"
            );
            context.Result.Metric("busiest_window_requests", "Requests in it", profile.Window.Requests);
            context.Result.Metric(
                "busiest_window_rate_per_s",
                "Rate in it",
                profile.Window.Requests / Math.Min(context.Arguments.Get(Window), survey.Totals.SpanSeconds),
                "1/s"
            );
        }
    }
}
