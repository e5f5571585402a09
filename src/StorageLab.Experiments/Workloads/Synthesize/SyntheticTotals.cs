using StorageLab.Traces;
using StorageLab.Workloads.Synthesis;

namespace StorageLab.Experiments.Workloads;

/// <summary>Sums up generated requests as they pass, in time order.</summary>
internal sealed class SyntheticTotals(double durationSeconds)
{
    public const int TimeBins = 200;

    private readonly long[] readsByTime = new long[TimeBins];
    private readonly long[] writesByTime = new long[TimeBins];

    public long Requests { get; private set; }

    public long Writes { get; private set; }

    public double Bytes { get; private set; }

    /// <summary>The time of the last request.</summary>
    public double LastSeconds { get; private set; }

    /// <summary>The highest number of a disk that has a request.</summary>
    public int LastDisk { get; private set; }

    /// <summary>The farthest that a request reaches on any disk.</summary>
    public long EndBytes { get; private set; }

    public double BinSeconds => durationSeconds / TimeBins;

    public IReadOnlyList<long> ReadsByTime => readsByTime;

    public IReadOnlyList<long> WritesByTime => writesByTime;

    public void Add(in SyntheticRequest request)
    {
        var bin = FindTimeBin(request.TimeSeconds);
        if (request.Operation == Operation.Write)
        {
            writesByTime[bin]++;
            Writes++;
        }
        else
        {
            readsByTime[bin]++;
        }

        Requests++;
        Bytes += request.SizeBytes;
        LastSeconds = request.TimeSeconds;
        LastDisk = Math.Max(LastDisk, request.File.Disk);
        EndBytes = Math.Max(EndBytes, SyntheticWriters.End(request));
    }

    private int FindTimeBin(double seconds) =>
        durationSeconds > 0 ? (int)Math.Min(TimeBins - 1, seconds / durationSeconds * TimeBins) : 0;
}
