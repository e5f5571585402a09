namespace StorageLab.Runs.Model;

/// <summary>A dataset that a run uses, as it was when the run was submitted.</summary>
public sealed class RunInput
{
    public long RunNumber { get; init; }

    public required string Parameter { get; init; }

    public required string DatasetId { get; init; }

    public required string Name { get; init; }

    public required string Sha256 { get; init; }
}
