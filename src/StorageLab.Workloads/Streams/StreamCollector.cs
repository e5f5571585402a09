using System.Runtime.InteropServices;
using StorageLab.Traces;

namespace StorageLab.Workloads.Streams;

/// <summary>Receives a request with the index of its stream. Streams are numbered as they first appear.</summary>
internal delegate void StreamVisitor(int stream, in TraceRecord record);

/// <summary>Assigns each request of a trace to its stream, while a <see cref="StreamSet"/> is being read.</summary>
internal sealed class StreamCollector(bool byFile, long extentBytes, bool byOperation, StreamVisitor? visit)
{
    private readonly Dictionary<(StreamKey Key, Operation Operation), int> streamIndexes = [];
    private readonly List<long> timesNs = [];
    private readonly List<int> streamOfRequest = [];

    /// <summary>The number of requests that were left out because they name no file.</summary>
    public long Unnamed { get; private set; }

    public void Add(in TraceRecord record)
    {
        if (byFile && record.File == TraceRecord.None)
        {
            Unnamed++;
            return;
        }

        var identity = (StreamKey.Of(record, byFile, extentBytes), Classify(record.Operation));
        ref var stream = ref CollectionsMarshal.GetValueRefOrAddDefault(streamIndexes, identity, out var isKnown);
        if (!isKnown)
        {
            stream = streamIndexes.Count - 1;
        }

        timesNs.Add(record.TimeNs);
        streamOfRequest.Add(stream);
        visit?.Invoke(stream, record);
    }

    /// <summary>
    /// Groups the requests' times by stream, with a counting sort. The times of stream i stand in ascending order from
    /// Starts[i] up to Starts[i + 1].
    /// </summary>
    public (long[] TimesNs, int[] Starts) GroupTimes()
    {
        var starts = FindStarts();
        var grouped = new long[timesNs.Count];
        var nextSlots = starts.ToArray();
        for (var request = 0; request < timesNs.Count; request++)
        {
            ref var slot = ref nextSlots[streamOfRequest[request]];
            grouped[slot] = timesNs[request];
            slot++;
        }

        for (var stream = 0; stream < streamIndexes.Count; stream++)
        {
            grouped.AsSpan(starts[stream]..starts[stream + 1]).Sort();
        }

        return (grouped, starts);
    }

    /// <summary>Lists the streams with writes before reads, and within each the busiest first.</summary>
    /// <param name="report">The report of the trace, which has the names of its files and devices.</param>
    /// <param name="starts">The starts that <see cref="GroupTimes"/> returned.</param>
    public IEnumerable<StreamCount> RankStreams(TraceReport report, int[] starts)
    {
        var streams = new List<(StreamCount Count, long Extent)>(streamIndexes.Count);
        foreach (var ((key, operation), index) in streamIndexes)
        {
            var requests = starts[index + 1] - starts[index];
            var count = new StreamCount(index, key.NameIn(report), report.DeviceName(key.Device), operation, requests);
            streams.Add((count, byFile ? 0 : key.Place));
        }

        // Ties go by extent and name, not by order in the file, so that a shuffled trace gives the same ranking.
        return streams
            .OrderByDescending(stream => stream.Count.Operation)
            .ThenByDescending(stream => stream.Count.Requests)
            .ThenBy(stream => stream.Extent)
            .ThenBy(stream => stream.Count.Name, StringComparer.Ordinal)
            .Select(stream => stream.Count);
    }

    private Operation Classify(Operation operation)
    {
        if (!byOperation)
        {
            return Operation.Unspecified;
        }

        return operation == Operation.Read ? Operation.Read : Operation.Write;
    }

    private int[] FindStarts()
    {
        var starts = new int[streamIndexes.Count + 1];
        foreach (var stream in streamOfRequest)
        {
            starts[stream + 1]++;
        }

        for (var stream = 0; stream < streamIndexes.Count; stream++)
        {
            starts[stream + 1] += starts[stream];
        }

        return starts;
    }
}
