using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks;

/// <summary>
/// A user's table of zones, outermost first. Its columns are cylinders, sectors_per_track and, optionally, track_skew
/// and cylinder_skew. Under a header the columns may come in any order, and may include heads and rpm.
/// </summary>
public sealed partial record ZoneTable(
    IReadOnlyList<Zone> Zones,
    int? Heads,
    double? Rpm,
    IReadOnlyList<string> Warnings
)
{
    public const int MaxZones = 10_000;

    /// <summary>Returns whether the file has the header of a zone table.</summary>
    public static bool IsNamedIn(FileHead head) => head.Find(ZoneTableReader.IsHeader) is not null;

    /// <exception cref="InputException">The file is not a zone table, or one of its lines is wrong.</exception>
    public static ZoneTable Read(InputFile file) => ZoneTableReader.Read(file);

    public Drive ToDrive(string name, int heads, double rpm, int sectorBytes = 512) =>
        new(name, name, new Geometry(Zones, heads, rpm, sectorBytes)) { Warnings = Warnings };
}
