namespace StorageLab.Runs.Bundles;

/// <summary>What the import of a bundle has done.</summary>
/// <param name="RunIds">The ids of all of the bundle's runs, which keep their ids when they are imported.</param>
/// <param name="Added">The number of those runs that were not here already.</param>
/// <param name="SweepId">The id of the bundle's sweep, or null for a bundle of separate runs.</param>
public sealed record Imported(IReadOnlyList<string> RunIds, int Added, string? SweepId);
