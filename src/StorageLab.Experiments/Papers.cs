namespace StorageLab.Experiments;

/// <summary>The papers behind the experiments, as their definitions and the reproductions cite them.</summary>
internal static class Papers
{
    public const string MultiZoneDisks = "Van Meter, “Observing the Effects of Multi-Zone Disks”";
    public const string TwoLevelArrivals =
        "Ware, Page and Nelson, “Modeling File-System Input Traces via a Two-Level Arrival Process”";
    public const string RangeWrites = "Anand and others, “Avoiding File System Micromanagement with Range Writes”";
    public const string DosFs = "Forin and Malan, “An MS-DOS File System for UNIX”";
    public const string LfsCleaning =
        "Blackwell, Harris and Seltzer, “Heuristic Cleaning Algorithms in Log-Structured File Systems”";
}
