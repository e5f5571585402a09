using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Experiments.Samples;
using StorageLab.FileSystems.Lfs;
using StorageLab.Traces;
using StorageLab.Workloads.Models;
using StorageLab.Workloads.Synthesis;

namespace StorageLab.Experiments.FileSystems;

/// <summary>What a simulated file system replays: a trace, or requests drawn from a burst model.</summary>
internal static class ActivityInput
{
    public static TraceInput Input { get; } = new(WorkstationSample.Sample, operations: "all");

    public static void Check(Arguments arguments, bool needsTimes)
    {
        var fields = Input.Check(arguments, needsTimes);
        if (
            !fields.HasFlag(TraceFields.Operation)
            || !(fields.HasFlag(TraceFields.File) || fields.HasFlag(TraceFields.Offset | TraceFields.Size))
        )
        {
            throw new ParameterException(
                Input.Trace,
                "A file system needs each record's operation, and either its file or its offset and size."
            );
        }
    }

    public static FileActivity Read(RunContext context, double untilShare)
    {
        var survey = Input.Source(context.Arguments).Survey(context.Step("Reading the trace", 0, untilShare / 2));
        var fields = survey.Report.Fields;
        var result = context.Result;
        TraceInput.Describe(result, survey);
        var builder = new ActivityBuilder(
            fields.HasFlag(TraceFields.File) ? survey.Report.Files : null,
            survey.Totals.Requests
        );
        survey.ScanInOrder(builder.Add, context.Step("Reading the trace", untilShare / 2, untilShare));
        result.Warn(
            fields.HasFlag(TraceFields.Offset | TraceFields.Size)
                ? []
                :
                [
                    "The trace lacks offsets or sizes, so requests are taken to start their file, and to fill one block where they have no size.",
                ]
        );
        result.Warn(
            survey.Devices.Count == 1
                ? []
                :
                [
                    $"The trace's {NumberText.Plain(survey.Devices.Count)} devices share one volume. Set devices to replay one.",
                ]
        );
        return Built(builder, result);
    }

    public static FileActivity Generate(
        RunContext context,
        WorkloadModel model,
        SynthesisOptions options,
        double untilShare
    )
    {
        var trace = new SyntheticTrace(model, options);
        var progress = context.Step("Generating requests", 0, untilShare);
        var count = 0L;
        var names = new List<string>();
        var numbers = new Dictionary<string, int>();
        var builder = new ActivityBuilder(model.IsFileLevel ? names : null);
        foreach (var request in trace.Requests())
        {
            names.AddRange(numbers.TryAdd(request.File.Name, names.Count) ? [request.File.Name] : []);
            builder.Add(
                new TraceRecord
                {
                    TimeNs = TimeUnit.ToNanoseconds(request.TimeSeconds),
                    Operation = request.Operation,
                    Device = request.File.Disk,
                    File = numbers[request.File.Name],
                    OffsetBytes = request.OffsetBytes,
                    SizeBytes = request.SizeBytes > 0 ? request.SizeBytes : SyntheticWriters.DefaultSizeBytes,
                }
            );
            if (++count % 4096 == 0)
            {
                progress(count / trace.ExpectedRequests);
            }
        }

        context.Result.Warn(
            "A burst model draws its streams independently, so the disk's idle gaps and the data's lifetimes can differ severalfold from those of the trace that it was fitted to."
        );
        return Built(builder, context.Result);
    }

    private static FileActivity Built(ActivityBuilder builder, ResultBuilder result)
    {
        result.Note(
            builder.LeftOut == 0
                ? []
                :
                [
                    $"Left out {NumberText.Count(builder.LeftOut, "request")} without a file that exists, an offset or any bytes.",
                ]
        );
        return builder.Build() is { Writes: > 0 } activity
            ? activity
            : throw new InputException("None of the selected records writes anything, so there is nothing to clean.");
    }
}
