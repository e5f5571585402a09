using StorageLab.FileSystems.SteadyState;

namespace StorageLab.Experiments.FileSystems;

internal sealed record LfsWriteCostOutcome
{
    /// <summary>The measurement at the chosen utilization.</summary>
    public required WriteCost Cost { get; init; }

    /// <summary>The amplification by formula at the chosen utilization. It is null if no formula is known.</summary>
    public required double? ClosedForm { get; init; }

    /// <summary>The warm-up that was used.</summary>
    public required double WarmUpPasses { get; init; }

    /// <summary>An estimate of the warm-up that the log needs to reach its steady state.</summary>
    public required double SettlingPasses { get; init; }

    public required SimulatedCurve SimulatedCurve { get; init; }

    /// <summary>
    /// The amplification by formula over a range of utilizations. It is empty if no formula is known.
    /// </summary>
    public required IReadOnlyList<AmplificationPoint> ClosedFormCurve { get; init; }

    public long CleanedSegments => Cost.Log.CleanedByLiveCount.Sum();

    /// <summary>The mean live share of the segments that were cleaned. It is NaN if none was.</summary>
    public double VictimUtilization
    {
        get
        {
            var victims = Cost.Log.CleanedByLiveCount;
            var blocksPerSegment = victims.Length - 1;
            var liveBlocks = victims.Select((count, live) => (double)count * live).Sum();
            return liveBlocks / CleanedSegments / blocksPerSegment;
        }
    }
}

/// <summary>The simulated amplification over a range of utilizations.</summary>
/// <param name="Points">The points, which are missing if no curve was asked for.</param>
/// <param name="ReducedSegments">The size of the smaller volume that was used, or null for the chosen volume.</param>
internal sealed record SimulatedCurve(IReadOnlyList<AmplificationPoint> Points, int? ReducedSegments);

/// <summary>A point of a curve. Its amplification is NaN if the utilization leaves no room to clean.</summary>
internal readonly record struct AmplificationPoint(double Utilization, double Amplification);
