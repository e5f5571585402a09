using System.Runtime.InteropServices;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Profiles;

/// <summary>A stream's number of requests, the writes among them, and the bytes that all transfer.</summary>
public record struct StreamTotals(long Requests, long Writes, double Bytes);

/// <summary>Totals for each stream in bounded memory: when the table is full, its quieter half is forgotten.</summary>
public sealed partial class BusiestStreams(int mostStreams = 1 << 20)
{
    private readonly Dictionary<StreamKey, StreamTotals> totals = [];

    /// <summary>The most requests that any stream's total can lack. It is zero until a stream is forgotten.</summary>
    public long MaxMissing { get; private set; }

    public int Count => totals.Count;

    public void Add(StreamKey key, bool isWrite, long bytes)
    {
        ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(totals, key, out _);
        total.Requests++;
        total.Writes += isWrite ? 1 : 0;
        total.Bytes += bytes;
        if (totals.Count >= mostStreams)
        {
            ForgetQuieterHalf();
        }
    }

    /// <summary>Lists the streams with the most requests, the busiest first.</summary>
    public IEnumerable<KeyValuePair<StreamKey, StreamTotals>> Top(int count) =>
        totals
            .OrderByDescending(stream => stream.Value.Requests)
            .ThenBy(stream => stream.Key.Place)
            .ThenBy(stream => stream.Key.Device)
            .Take(count);

    private void ForgetQuieterHalf()
    {
        var median = FindMedianRequests();
        MaxMissing += median;
        foreach (var (key, total) in totals)
        {
            if (total.Requests <= median)
            {
                totals.Remove(key);
            }
        }
    }

    private long FindMedianRequests()
    {
        var histogram = totals.Values.CountBy(total => total.Requests).OrderBy(bin => bin.Key);
        var median = 0L;
        var streamsSoFar = 0;
        foreach (var (requests, streams) in histogram)
        {
            median = requests;
            streamsSoFar += streams;
            if (streamsSoFar >= totals.Count / 2)
            {
                break;
            }
        }

        return median;
    }
}
