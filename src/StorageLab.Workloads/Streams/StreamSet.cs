using System.Runtime.InteropServices;
using StorageLab.Traces;

namespace StorageLab.Workloads.Streams;

/// <summary>The requests to one <see cref="StreamKey"/>. The operation is unspecified unless reads and writes are kept apart.</summary>
public sealed record StreamCount(int Index, string Name, string Device, Operation Operation, long Requests);

internal delegate void StreamVisitor(int stream, in TraceRecord record);

/// <summary>A trace split into streams, with the time of every request.</summary>
public sealed class StreamSet
{
    /// <summary>The name of the whole selection taken as one stream.</summary>
    public const string Everything = "*";

    // The times of stream i stand in order from starts[i] up to starts[i + 1].
    private readonly long[] timesNs;
    private readonly int[] starts;

    private StreamSet(TraceSource trace, long extentBytes, StreamVisitor? byOperation, Action<double>? progress)
    {
        var indexes = new Dictionary<(StreamKey Key, Operation Operation), int>();
        var times = new List<long>();
        var streamOfRequest = new List<int>();
        var byFile = trace.Peek().HasFlag(TraceFields.File);
        Report = trace.Scan(
            (in record) =>
            {
                if (byFile && record.File == TraceRecord.None)
                {
                    Unnamed++;
                    return;
                }

                var operation =
                    byOperation is null ? Operation.Unspecified
                    : record.Operation == Operation.Read ? Operation.Read
                    : Operation.Write;
                ref var index = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    indexes,
                    (StreamKey.Of(record, byFile, extentBytes), operation),
                    out var isKnown
                );
                index = isKnown ? index : indexes.Count - 1;
                times.Add(record.TimeNs);
                streamOfRequest.Add(index);
                byOperation?.Invoke(index, record);
            },
            progress
        );
        (timesNs, starts) = Group(times, streamOfRequest, indexes.Count);

        // Ties go by extent and name, not by order in the file, so that a shuffled trace gives the same ranking.
        Busiest =
        [
            .. indexes
                .Select(stream =>
                    (
                        Extent: byFile ? 0 : stream.Key.Key.Place,
                        Count: new StreamCount(
                            stream.Value,
                            stream.Key.Key.NameIn(Report),
                            Report.DeviceName(stream.Key.Key.Device),
                            stream.Key.Operation,
                            starts[stream.Value + 1] - starts[stream.Value]
                        )
                    )
                )
                .OrderByDescending(stream => stream.Count.Operation)
                .ThenByDescending(stream => stream.Count.Requests)
                .ThenBy(stream => stream.Extent)
                .ThenBy(stream => stream.Count.Name, StringComparer.Ordinal)
                .Select(stream => stream.Count),
        ];
    }

    public TraceReport Report { get; }

    /// <summary>All streams, the one with most requests first; where operations are kept apart, writes before reads.</summary>
    public IReadOnlyList<StreamCount> Busiest { get; }

    public long Requests => timesNs.Length;

    /// <summary>Requests of a file-level trace that name no file, and so are in no stream.</summary>
    public long Unnamed { get; private set; }

    public static StreamSet Read(TraceSource trace, long extentBytes, Action<double>? progress = null) =>
        new(trace, extentBytes, null, progress);

    public static double[] GapsSeconds(long[] timesNs)
    {
        var gaps = new double[timesNs.Length - 1];
        for (var index = 0; index < gaps.Length; index++)
        {
            gaps[index] = TimeUnit.ToSeconds(timesNs[index + 1] - timesNs[index]);
        }

        return gaps;
    }

    /// <summary>The times of one stream, or of all for null, in ascending order.</summary>
    public long[] TimesNs(StreamCount? stream) =>
        stream is null ? [.. timesNs.Order()] : timesNs[starts[stream.Index]..starts[stream.Index + 1]];

    /// <summary>Keeps each stream's reads apart from its writes, and shows each request to a visitor. Unspecified operations count as writes.</summary>
    internal static StreamSet ReadByOperation(
        TraceSource trace,
        long extentBytes,
        StreamVisitor visit,
        Action<double>? progress
    ) => new(trace, extentBytes, visit, progress);

    private static (long[] Times, int[] Starts) Group(List<long> times, List<int> streamOfRequest, int streams)
    {
        var starts = new int[streams + 1];
        streamOfRequest.ForEach(stream => starts[stream + 1]++);
        for (var stream = 0; stream < streams; stream++)
        {
            starts[stream + 1] += starts[stream];
        }

        var grouped = new long[times.Count];
        var next = starts[..];
        for (var request = 0; request < times.Count; request++)
        {
            grouped[next[streamOfRequest[request]]++] = times[request];
        }

        for (var stream = 0; stream < streams; stream++)
        {
            grouped.AsSpan(starts[stream]..starts[stream + 1]).Sort();
        }

        return (grouped, starts);
    }
}
