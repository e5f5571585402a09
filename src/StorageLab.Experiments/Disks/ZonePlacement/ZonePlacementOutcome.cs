namespace StorageLab.Experiments.Disks;

/// <summary>What moving a trace's busiest data gains, judged on the requests that had no part in choosing it.</summary>
internal sealed record ZonePlacementOutcome
{
    /// <summary>How the trace was laid on the drive.</summary>
    public required TraceMapping Mapping { get; init; }

    /// <summary>Whether the trace lies on the outer half of the drive before anything is moved.</summary>
    public required bool IsTraceOnOuterHalf { get; init; }

    public required long JudgedRequests { get; init; }

    /// <summary>The placement in which nothing is moved.</summary>
    public required PlacementScore AsTraced { get; init; }

    /// <summary>The placement with the most requested extents at the outer edge.</summary>
    public required PlacementScore HotOuter { get; init; }

    /// <summary>The placement with the extents that move the most data in large transfers at the outer edge.</summary>
    public required PlacementScore HotAndLargeOuter { get; init; }

    /// <summary>The placement with the extents of <see cref="HotOuter"/> at the inner edge.</summary>
    public required PlacementScore HotInner { get; init; }

    /// <summary>The placement with as many extents at the outer edge, but chosen by the judged requests.</summary>
    public required PlacementScore Hindsight { get; init; }

    /// <summary>The gains as more and more of the data is moved to the outer edge.</summary>
    public required IReadOnlyList<MovedShareGain> GainsByShare { get; init; }

    public required GuaranteedRates Guarantee { get; init; }

    /// <summary>The time that the drive needs to bring about <see cref="HotOuter"/>.</summary>
    public required double MoveSeconds { get; init; }

    /// <summary>The drive's time that <see cref="HotOuter"/> saves. It is negative if the move costs time.</summary>
    public double SavedSeconds => (AsTraced.BusyMs - HotOuter.BusyMs) / 1e3;

    /// <summary>The share of the drive's time that hot data saves at the outer edge, against the inner.</summary>
    public double ZoneGainPercent => 100 * (1 - (HotOuter.BusyMs / HotInner.BusyMs));

    /// <summary>The share of the transfer time that hot data saves at the outer edge, against the inner.</summary>
    public double ZoneTransferGainPercent => 100 * (1 - (HotOuter.TransferMs / HotInner.TransferMs));
}

/// <summary>How one placement of the data served the judged requests. The times are totals over all of them.</summary>
internal sealed record PlacementScore
{
    public required int ChosenExtents { get; init; }

    /// <summary>The share of the judged requests that start in a chosen extent.</summary>
    public required double HitShare { get; init; }

    /// <summary>The share of the drive's time that is saved against the placement as traced.</summary>
    public required double GainPercent { get; init; }

    public required double BusyMs { get; init; }

    public required double SeekMs { get; init; }

    public required double RotationMs { get; init; }

    public required double TransferMs { get; init; }

    public required double OverheadMs { get; init; }
}

/// <summary>The gains of the two ways to choose data, when a share of the touched extents is moved.</summary>
internal sealed record MovedShareGain(double MovedShare, double HotPercent, double HotAndLargePercent);

/// <summary>The rates, in MB/s, that a drive can promise for reads within a range of blocks.</summary>
/// <param name="OneStream">The rate for one sequential stream.</param>
/// <param name="SlowestZone">The sustained rate of the range's slowest zone.</param>
/// <param name="SharedStreams">The rate for streams that share the range, and so seek for every request.</param>
internal sealed record GuaranteedRates(double OneStream, double SlowestZone, double SharedStreams);
