namespace StorageLab.Disks;

/// <summary>All that is known of one disk drive: its layout, mechanics, controller and cache.</summary>
public sealed record Drive(string Id, string Name, Geometry Geometry)
{
    /// <summary>Where the figures come from.</summary>
    public string Provenance { get; init; } = "";

    /// <summary>Which figures are not the real drive's, or null if all of them are.</summary>
    public string? Approximated { get; init; }

    /// <summary>Warnings about what in the drive's file is doubtful or is not modelled.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public DataSheet? DataSheet { get; init; }

    /// <summary>
    /// The positioning times, or null for a drive that is known by its zones alone and so cannot be simulated.
    /// </summary>
    public Mechanics? Mechanics { get; init; }

    public Controller Controller { get; init; } = new();

    public Cache Cache { get; init; } = new();
}
