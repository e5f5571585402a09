using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;
using StorageLab.Traces;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>The parameters that split a trace into streams and pick one.</summary>
internal static class StreamInput
{
    private const int MaxListed = 20;

    public static TextParameter Stream { get; } =
        new(
            "stream",
            "Stream",
            "A file's name or an extent's number, as the table of streams lists it; * for the whole trace as one. Blank for the busiest."
        );

    public static IntegerParameter Extent { get; } =
        new(
            "extent_kib",
            "Extent size",
            "A block trace is cut into extents of this size; a request belongs to the one in which it starts."
        )
        {
            Unit = "KiB",
            Default = 1024,
            Min = 1,
            Max = 1L << 40,
            Advanced = true,
        };

    public static long ExtentBytes(Arguments arguments) => arguments.Get(Extent) * 1024;

    public static StreamSet Read(RunContext context, TraceSource trace, Action<double> progress) =>
        Checked(context.Result, StreamSet.Read(trace, ExtentBytes(context.Arguments), progress));

    /// <summary>Says in the result how the trace was read.</summary>
    public static StreamSet Checked(ResultBuilder result, StreamSet streams)
    {
        TraceInput.Describe(result, streams.Report);
        result.Warn(
            streams.Unnamed == 0 ? [] : [$"Left out {NumberText.Count(streams.Unnamed, "request")} that name no file."]
        );
        return streams.Busiest.Count > 0
            ? streams
            : throw new InputException("None of the selected requests names a file.");
    }

    /// <summary>The stream that the user named, or the busiest; null for the whole trace.</summary>
    public static StreamCount? Choose(Arguments arguments, StreamSet streams) =>
        arguments.Find(Stream) == StreamSet.Everything
            ? null
            : Choose(arguments, streams.Busiest, stream => stream.Name);

    public static T Choose<T>(Arguments arguments, IReadOnlyList<T> busiest, Func<T, string> nameOf) =>
        arguments.Find(Stream) is not { } name
            ? busiest[0]
            : busiest.FirstOrDefault(stream => nameOf(stream) == name)
                ?? throw new ParameterException(
                    Stream,
                    $"The selected requests have no stream {InputException.Quote(name)}. The busiest are {string.Join(", ", busiest.Take(5).Select(nameOf).Select(InputException.Quote))}."
                );

    public static string Describe(Arguments arguments, StreamSet streams, StreamCount? stream) =>
        stream is null || stream.Name == StreamSet.Everything ? "the whole trace"
        : streams.Report.Fields.HasFlag(TraceFields.File) ? $"the file {InputException.Quote(stream.Name)}"
        : streams.Report.Fields.HasFlag(TraceFields.Offset)
            ? $"the {NumberText.Plain(arguments.Get(Extent))} KiB extent {InputException.Quote(stream.Name)}"
        : $"the device {InputException.Quote(stream.Name)}";

    public static Table Busiest(StreamSet streams) =>
        Table.Create(
            $"Busiest streams, of {NumberText.Plain(streams.Busiest.Count)}",
            [
                new("stream", "Stream"),
                new("requests", "Requests"),
                new("share_percent", "Share of requests", "%"),
                new("first_s", "First", "s"),
                new("last_s", "Last", "s"),
            ],
            streams
                .Busiest.Take(MaxListed)
                .Select(stream => (Stream: stream, Times: streams.TimesNs(stream)))
                .Select(it =>
                    new object?[]
                    {
                        it.Stream.Name,
                        it.Stream.Requests,
                        100.0 * it.Stream.Requests / streams.Requests,
                        TimeUnit.ToSeconds(it.Times[0] - streams.Report.EarliestNs),
                        TimeUnit.ToSeconds(it.Times[^1] - streams.Report.EarliestNs),
                    }
                )
        );
}
