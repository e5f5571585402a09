using StorageLab.Core.Statistics;

namespace StorageLab.Disks.Simulation;

/// <summary>Where a drive's time went. Busy time includes writes that go on after they were reported done, and leaves out read-ahead.</summary>
public sealed class ServiceTotals(Disk disk, long expectedRequests)
{
    // Batch means: so few batches are long enough to be nearly independent.
    private const int Batches = 20;

    private readonly RatioEstimator batches = new();
    private readonly long batchRequests = Math.Max(1, expectedRequests / Batches);
    private (long Requests, double BusyMs) atBatchStart;
    private double seekMs;
    private double rotationMs;
    private double transferMs;

    public long Requests { get; private set; }

    public double BusyMs { get; private set; }

    /// <summary>The end of the drive's work so far.</summary>
    public double BusyUntilMs { get; private set; }

    public double MeanServiceMs => BusyMs / Requests;

    /// <summary>For a random workload. Without an interval for fewer requests than batches.</summary>
    public Estimate MeanServiceWithInterval =>
        batches.Batches >= Batches && batches.Estimate() is var it
            ? new Estimate(MeanServiceMs, MeanServiceMs - (it.Value - it.Low), MeanServiceMs + (it.High - it.Value))
            : new Estimate(MeanServiceMs, double.NaN, double.NaN);

    public double MeanSeekMs => seekMs / Requests;

    public double MeanRotationMs => rotationMs / Requests;

    public double MeanTransferMs => transferMs / Requests;

    /// <summary>The rest: commands, and the bus where it does not overlap the mechanics.</summary>
    public double MeanOverheadMs => Math.Round(Math.Max(0, BusyMs - seekMs - rotationMs - transferMs) / Requests, 9);

    /// <summary>To be called right after the disk has served the request.</summary>
    public void Add(in Service service)
    {
        var end = Math.Max(BusyUntilMs, Math.Max(service.EndMs, disk.CleanAtMs));
        BusyMs += end - Math.Max(service.StartMs, BusyUntilMs);
        BusyUntilMs = end;
        seekMs += service.SeekMs;
        rotationMs += service.RotationMs;
        transferMs += service.TransferMs;
        if (++Requests - atBatchStart.Requests == batchRequests)
        {
            batches.Add(BusyMs - atBatchStart.BusyMs, batchRequests);
            atBatchStart = (Requests, BusyMs);
        }
    }
}
