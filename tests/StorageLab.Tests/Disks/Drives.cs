using System.Text;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Tests.Disks;

internal static class Drives
{
    public static Drive Hp { get; } = DriveCatalogue.Find("hp-c2247a")!;

    /// <summary>
    /// A drive of 100 cylinders, each with two tracks of 100 sectors. A turn takes 10 ms. A head switch takes 1 ms and
    /// any seek 2 ms, which the skews just cover. Nothing else costs time.
    /// </summary>
    public static Drive Plain { get; } =
        new("plain", "Plain", new Geometry([new Zone(100, 100, TrackSkew: 10, CylinderSkew: 20)], heads: 2, rpm: 6000))
        {
            Mechanics = new Mechanics(new SeekCurve([(1, 2)]), HeadSwitchMs: 1),
        };

    public static string PathOf(string name) => Prerequisites.SharedData($"drives/{name}");

    /// <summary>Reads one of the real drives that were published with DiskSim.</summary>
    public static Drive Measured(string name) =>
        DriveFiles.TryRead(new PathResolver().Resolve(PathOf($"{name}.parv")))!;

    public static string Json(Drive drive)
    {
        using var json = new MemoryStream();
        DriveDescription.Write(json, drive);
        return Encoding.UTF8.GetString(json.ToArray());
    }
}
