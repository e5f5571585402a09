namespace StorageLab.Runs.Model;

/// <summary>
/// A place in a sweep, and the run that fills it. A retry puts another run in the place, and a finished run may fill
/// places in several sweeps.
/// </summary>
public sealed class SweepRun
{
    public long SweepNumber { get; init; }

    public int Variant { get; init; }

    public int Replication { get; init; }

    public long RunNumber { get; set; }

    public Run? Run { get; set; }

    /// <summary>Whether the run had finished before, with the same parameters, data, seed and version.</summary>
    public bool IsReused { get; set; }
}
