using StorageLab.Traces;

namespace StorageLab.Workloads.Synthesis;

/// <summary>One generated request.</summary>
public readonly record struct SyntheticRequest(
    double TimeSeconds,
    SyntheticFile File,
    Operation Operation,
    long OffsetBytes,
    long SizeBytes
);

/// <summary>A generated stream, and where it lies for the formats that know only disks.</summary>
/// <param name="Name">The stream's name, with a suffix such as ~2 for a further copy.</param>
/// <param name="Disk">The number of the disk that holds it.</param>
/// <param name="BaseBytes">What is added to its offsets to give offsets on that disk.</param>
public sealed record SyntheticFile(string Name, int Disk, long BaseBytes);
