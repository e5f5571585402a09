namespace StorageLab.Runs.Finding;

/// <summary>A change to what users say of a run. A member that is null leaves that part as it is.</summary>
public sealed record RunEdit(
    string? Name = null,
    string? Notes = null,
    IReadOnlyList<string>? Tags = null,
    bool? IsStarred = null,
    bool? IsArchived = null
);
