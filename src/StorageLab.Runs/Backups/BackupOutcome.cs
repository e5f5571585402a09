namespace StorageLab.Runs.Backups;

/// <summary>What a backup, a restore or a move to PostgreSQL has done.</summary>
/// <param name="Runs">The number of runs that were copied.</param>
/// <param name="Missing">The datasets and result files that the database names and that were not there.</param>
/// <param name="Replaced">After a restore, the path of the copy of the database that was there before.</param>
public sealed record BackupOutcome(int Runs, IReadOnlyList<string> Missing, string? Replaced = null);
