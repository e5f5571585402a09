namespace StorageLab.Runs.Model;

/// <summary>The one result of a run that has succeeded.</summary>
public sealed class RunResult
{
    public long RunNumber { get; init; }

    public required string Json { get; init; }
}
