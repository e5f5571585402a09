namespace StorageLab.Disks.Catalogue;

/// <summary>The drives that need no file.</summary>
public static class DriveCatalogue
{
    public static IReadOnlyList<Drive> All { get; } =
    [
        HpC2247A.Drive,
        SeagateSt11200.Drive,
        SeagateExosX24.Drive,
        Maxtor400.Drive,
        PaperExamples.ThreeZones,
        PaperExamples.SingleTrackZones,
    ];

    public static Drive? Find(string id) => All.FirstOrDefault(drive => drive.Id == id);
}
