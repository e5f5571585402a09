namespace StorageLab.Traces;

/// <summary>Running totals over records.</summary>
public sealed class TraceTotals
{
    private long earliestNs = long.MaxValue;
    private long latestNs = long.MinValue;

    public long Requests { get; private set; }

    public long Writes { get; private set; }

    /// <summary>The number of trims, flushes and all other events that are not requests.</summary>
    public long OtherRecords { get; private set; }

    public Int128 Bytes { get; private set; }

    /// <summary>The time from the earliest request to the latest.</summary>
    public double SpanSeconds => Requests == 0 ? 0 : TimeUnit.ToSeconds(latestNs - earliestNs);

    public void Add(in TraceRecord record)
    {
        if (!record.IsRequest)
        {
            OtherRecords++;
            return;
        }

        Requests++;
        Writes += record.Operation == Operation.Write ? 1 : 0;
        Bytes += record.SizeBytes;
        earliestNs = Math.Min(earliestNs, record.TimeNs);
        latestNs = Math.Max(latestNs, record.TimeNs);
    }
}
