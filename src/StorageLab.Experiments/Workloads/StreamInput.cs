using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Experiments.Workloads;

/// <summary>The parameters that split a trace into streams and pick one.</summary>
internal static class StreamInput
{
    public const int BytesPerKib = 1024;

    public static TextParameter Stream { get; } =
        new(
            "stream",
            "Stream",
            "A file's name or an extent's number, as the table of streams lists it; * for the whole trace as one. "
                + "Blank for the busiest."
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

    public static long ReadExtentBytes(Arguments arguments) => arguments.Get(Extent) * BytesPerKib;

    public static StreamChoice ReadChoice(Arguments arguments) => new(arguments.Find(Stream));

    /// <summary>Says in the result how the trace was read.</summary>
    public static void Describe(ResultBuilder result, StreamReading reading)
    {
        TraceInput.Describe(result, reading.Report);
        if (reading.UnnamedRequests > 0)
        {
            result.Warn($"Left out {NumberText.Count(reading.UnnamedRequests, "request")} that name no file.");
        }
    }
}
