using StorageLab.Disks;

namespace StorageLab.Experiments.Disks;

/// <summary>Which data to move on a drive, and the range of blocks for which to guarantee a rate.</summary>
internal sealed record ZonePlacementSettings
{
    public required Drive Drive { get; init; }

    public required OversizeMode Oversize { get; init; }

    /// <summary>The share of the trace's requests, from its start, that chooses the data to move.</summary>
    public required double LearnShare { get; init; }

    /// <summary>The share to move, of the extents that those requests touch.</summary>
    public required double MovedShare { get; init; }

    /// <summary>The unit in which data is counted and moved.</summary>
    public required long ExtentKib { get; init; }

    /// <summary>The size from which a request, or a run of sequential requests, is a large transfer.</summary>
    public required double LargeKib { get; init; }

    public required long GuaranteeFirstBlock { get; init; }

    /// <summary>The first block after the range of the guarantee.</summary>
    public required long GuaranteeEndBlock { get; init; }

    public required long GuaranteeRequestKib { get; init; }

    public long ExtentSectors => ToSectors(ExtentKib);

    public long LargeSectors => ToSectors(LargeKib);

    public long GuaranteeRequestSectors => ToSectors(GuaranteeRequestKib);

    /// <summary>Rounds a size down to whole sectors, but to no less than one.</summary>
    private long ToSectors(double kib) => Math.Max(1, (long)(kib * 1024 / Drive.Geometry.SectorBytes));
}
