using StorageLab.Runs.Model;

namespace StorageLab.Runs.Sweeps;

/// <summary>A place in a sweep, with a summary of the run that fills it.</summary>
public sealed record SweepMember(
    int Variant,
    int Replication,
    string RunId,
    long RunNumber,
    RunStatus Status,
    bool IsReused,
    string? Error,
    IReadOnlyList<string> Warnings,
    string? Version,
    bool IsImported
);
