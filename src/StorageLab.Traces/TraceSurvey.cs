using StorageLab.Traces.Reading;

namespace StorageLab.Traces;

/// <summary>
/// What a first pass over a trace's selected records found. It also offers a second pass, in time order. Neither pass
/// keeps the records in memory.
/// </summary>
public sealed class TraceSurvey
{
    private const long Unused = -1;

    // A device ends at the farthest offset that a request reaches on it. One without a selected record has Unused.
    private readonly List<long> deviceEnds = [];
    private readonly TraceSource source;

    internal TraceSurvey(TraceSource source, Action<double>? progress)
    {
        this.source = source;
        Report = source.Scan(Add, progress);
        Devices = [.. Enumerable.Range(0, deviceEnds.Count).Where(device => deviceEnds[device] != Unused)];
        EndOffsetBytes = deviceEnds.Max();
    }

    public TraceReport Report { get; }

    public TraceTotals Totals { get; } = new();

    public long FirstNs { get; private set; } = long.MaxValue;

    public long LastNs { get; private set; } = long.MinValue;

    /// <summary>The number of records that follow one with a later time.</summary>
    public long OutOfOrder { get; private set; }

    /// <summary>The end of the request that reaches farthest.</summary>
    public long EndOffsetBytes { get; }

    /// <summary>The devices that have a selected record, as indexes into <see cref="TraceReport.Devices"/>.</summary>
    public IReadOnlyList<int> Devices { get; }

    public long EndOffsetBytesOf(int device) => deviceEnds[device];

    /// <summary>
    /// Hands each selected record to <paramref name="visit"/> in time order. Records with equal times keep their order
    /// in the file.
    /// </summary>
    public void ScanInOrder(RecordVisitor visit, Action<double>? progress = null)
    {
        if (OutOfOrder == 0)
        {
            source.Scan(visit, progress);
            return;
        }

        using var sorter = new RecordSorter();
        source.Scan(sorter.Add, share => progress?.Invoke(share / 2));
        sorter.Drain(visit, share => progress?.Invoke((1 + share) / 2));
    }

    private void Add(in TraceRecord record)
    {
        Totals.Add(record);
        OutOfOrder += record.TimeNs < LastNs ? 1 : 0;
        FirstNs = Math.Min(FirstNs, record.TimeNs);
        LastNs = Math.Max(LastNs, record.TimeNs);
        while (deviceEnds.Count <= record.Device)
        {
            deviceEnds.Add(Unused);
        }

        var hasOffset = record.IsRequest && record.OffsetBytes != TraceRecord.None;
        var endOffset = hasOffset ? record.OffsetBytes + record.SizeBytes : 0;
        deviceEnds[record.Device] = Math.Max(deviceEnds[record.Device], endOffset);
    }
}
