namespace StorageLab.Experiments;

/// <summary>The headings under which the catalogue lists its experiments.</summary>
internal static class Topics
{
    public const string Disks = "Disks";
    public const string FileSystems = "File systems";
    public const string Workloads = "Workloads";
}
