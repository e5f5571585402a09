using System.Runtime.InteropServices;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Profiles;

public record struct StreamTotals(long Requests, long Writes, double Bytes);

/// <summary>Totals for each stream in bounded memory: when the table is full, its quieter half is forgotten.</summary>
public sealed partial class BusiestStreams(int mostStreams = 1 << 20)
{
    private readonly Dictionary<StreamKey, StreamTotals> totals = [];

    /// <summary>The most requests that any stream's total can lack. Zero while nothing has been forgotten.</summary>
    public long MaxMissing { get; private set; }

    public int Count => totals.Count;

    public void Add(StreamKey key, bool isWrite, long bytes)
    {
        ref var total = ref CollectionsMarshal.GetValueRefOrAddDefault(totals, key, out _);
        total = new StreamTotals(total.Requests + 1, total.Writes + (isWrite ? 1 : 0), total.Bytes + bytes);
        if (totals.Count >= mostStreams)
        {
            ForgetQuieterHalf();
        }
    }

    public IEnumerable<KeyValuePair<StreamKey, StreamTotals>> Top(int count) =>
        totals
            .OrderByDescending(stream => stream.Value.Requests)
            .ThenBy(stream => stream.Key.Place)
            .ThenBy(stream => stream.Key.Device)
            .Take(count);

    private void ForgetQuieterHalf()
    {
        var passed = 0;
        var median = totals
            .Values.CountBy(total => total.Requests)
            .OrderBy(group => group.Key)
            .First(group => (passed += group.Value) >= totals.Count / 2)
            .Key;
        MaxMissing += median;
        foreach (var (key, _) in totals.Where(stream => stream.Value.Requests <= median))
        {
            totals.Remove(key);
        }
    }
}
