using StorageLab.Runs.Model;

namespace StorageLab.Runs;

/// <summary>Which runs to list, and in what order. A condition that is null lets every run pass.</summary>
public sealed record RunFilter
{
    public string? Experiment { get; init; }

    public RunStatus? Status { get; init; }

    public string? DatasetId { get; init; }

    /// <summary>
    /// Words, tags and comparisons, as in the search box. Archived runs are left out unless the query asks for them.
    /// </summary>
    public string? Query { get; init; }

    /// <summary>
    /// The parameter or metric to sort by, with a minus in front for the highest first. Runs without that value come
    /// last. If this is null, the newest run comes first.
    /// </summary>
    public string? Sort { get; init; }
}
