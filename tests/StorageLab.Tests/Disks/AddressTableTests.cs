using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Tests.Disks;

public sealed class AddressTableTests
{
    [Theory]
    [InlineData("hp_c2247a", 1)]
    [InlineData("hp_c3323a", 1)]
    [InlineData("barracuda", 1)]
    [InlineData("atlas10k", 1)]
    [InlineData("hp_c2247a", 7)]
    [Trait(Category.Name, Category.Accuracy)]
    public void A_real_drives_zones_and_skews_come_back_from_its_addresses(string name, int everyCylinders)
    {
        var disk = Drives.Measured(name).Geometry;
        var rows = string.Join('\n', ListEndsOfRuns(disk, everyCylinders));

        // As in the paper, notches of one track length cannot be told apart.
        var expectedZones = disk
            .Zones.Select((zone, index) => zone with { FirstCylinder = (int)disk.FirstCylinder(index) })
            .DistinctBy(zone => zone.SectorsPerTrack)
            .ToList();

        var table = new AddressTable(FileHead.Read(Lab.Text($"lba,cyl,head,sector\n{rows}")));

        Assert.Equal(disk.Heads, table.Heads);
        var expectedLengths = expectedZones.Select(zone => zone.SectorsPerTrack);
        Assert.Equal(expectedLengths, table.Zones.Select(zone => zone.SectorsPerTrack));
        foreach (var (expected, found) in expectedZones.Zip(table.Zones))
        {
            Assert.InRange(found.TrackSkew - expected.TrackSkew, -2, 2);
            Assert.InRange(found.CylinderSkew - expected.CylinderSkew, -2, 2);
            Assert.InRange(found.FirstCylinder!.Value - expected.FirstCylinder!.Value, 0, everyCylinders + 1);
        }

        var foundCapacity = table.ToDrive("found", disk.Rpm).Geometry.CapacitySectors;
        var tolerance = everyCylinders == 1 ? 0 : 0.01;
        Lab.AssertClose(disk.CapacitySectors, foundCapacity, tolerance);
    }

    [Fact]
    public void A_full_table_of_addresses_gives_the_papers_formula()
    {
        var outer = new Zone(Cylinders: 3, SectorsPerTrack: 20, TrackSkew: 2, CylinderSkew: 5);
        var inner = new Zone(Cylinders: 4, SectorsPerTrack: 16, TrackSkew: 2, CylinderSkew: 4);
        var disk = new Geometry([outer, inner], heads: 2, rpm: 6000);
        var rows = TextRows.Build((int)disk.CapacitySectors, block =>
        {
            var place = disk.Locate(block);
            var sectorFromOne = Math.Round(place.Angle / place.SectorAngle) + 1;
            return $"{block},{place.Cylinder},{place.Track % disk.Heads},{sectorFromOne}";
        });

        var result = Lab.Run("zone-fit", $"measurements=block,cylinder,head,sector\n{rows}", "rpm=6000");

        // An outer cylinder transfers 40 sectors while 47 pass, at 100 revolutions a second.
        const double RawRate = 20 * 512 * 100 / 1e6;
        Assert.Equal(2, result.Value("zones"));
        Lab.AssertClose(RawRate * 40 / 47, result.Value("outer_mb_s"), 1e-9);
    }

    /// <summary>
    /// Lists only the first and the last block of each run, as someone who searches for the tracks' ends would. It
    /// covers two cylinders out of each <paramref name="everyCylinders"/>.
    /// </summary>
    private static IEnumerable<string> ListEndsOfRuns(Geometry disk, int everyCylinders)
    {
        var first = 0L;
        while (first < disk.CapacitySectors)
        {
            var start = disk.Locate(first);
            if (start.Cylinder % everyCylinders < 2)
            {
                yield return FormatAddress(disk, first);
                yield return FormatAddress(disk, first + start.Run - 1);
            }

            first += start.Run;
        }
    }

    private static string FormatAddress(Geometry disk, long block)
    {
        var place = disk.Locate(block);
        var sectorsPerTrack = (int)Math.Round(1 / place.SectorAngle);
        var sector = (int)((place.Angle / place.SectorAngle) + 1e-6) % sectorsPerTrack;
        return $"{block},{place.Cylinder},{place.Track % disk.Heads},{sector}";
    }
}
