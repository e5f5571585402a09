using StorageLab.Traces;

namespace StorageLab.Workloads.Streams;

/// <summary>
/// The requests to one <see cref="StreamKey"/>. The operation is unspecified unless reads and writes are kept apart.
/// </summary>
public sealed record StreamCount(int Index, string Name, string Device, Operation Operation, long Requests);

/// <summary>A trace split into streams, with the time of every request.</summary>
public sealed class StreamSet
{
    /// <summary>The name of the whole selection taken as one stream.</summary>
    public const string Everything = "*";

    // The times of stream i stand in order from starts[i] up to starts[i + 1].
    private readonly long[] timesNs;
    private readonly int[] starts;

    private StreamSet(
        TraceSource trace,
        long extentBytes,
        bool byOperation,
        StreamVisitor? visit,
        Action<double>? progress
    )
    {
        var byFile = trace.Peek().HasFlag(TraceFields.File);
        var collector = new StreamCollector(byFile, extentBytes, byOperation, visit);
        Report = trace.Scan(collector.Add, progress);
        Unnamed = collector.Unnamed;
        (timesNs, starts) = collector.GroupTimes();
        Busiest = [.. collector.RankStreams(Report, starts)];
    }

    public TraceReport Report { get; }

    /// <summary>All streams, the busiest first. Where operations are kept apart, writes come before reads.</summary>
    public IReadOnlyList<StreamCount> Busiest { get; }

    public long Requests => timesNs.Length;

    /// <summary>The number of requests of a file-level trace that name no file, and so are in no stream.</summary>
    public long Unnamed { get; }

    /// <summary>Reads a trace, with the reads and the writes of each file or extent together in one stream.</summary>
    public static StreamSet Read(TraceSource trace, long extentBytes, Action<double>? progress = null) =>
        new(trace, extentBytes, byOperation: false, visit: null, progress);

    public static double[] GapsSeconds(long[] timesNs)
    {
        var gaps = new double[timesNs.Length - 1];
        for (var index = 0; index < gaps.Length; index++)
        {
            gaps[index] = TimeUnit.ToSeconds(timesNs[index + 1] - timesNs[index]);
        }

        return gaps;
    }

    /// <summary>Returns a stream's times in ascending order, or the whole trace's if the stream is null.</summary>
    public long[] TimesNs(StreamCount? stream) =>
        stream is null ? [.. timesNs.Order()] : timesNs[starts[stream.Index]..starts[stream.Index + 1]];

    /// <summary>
    /// Reads a trace with each stream's reads kept apart from its writes, and shows each request to a visitor.
    /// Unspecified operations count as writes.
    /// </summary>
    internal static StreamSet ReadByOperation(
        TraceSource trace,
        long extentBytes,
        StreamVisitor visit,
        Action<double>? progress
    ) => new(trace, extentBytes, byOperation: true, visit, progress);
}
