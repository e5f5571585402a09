using StorageLab.Core.Statistics;
using StorageLab.Disks;

namespace StorageLab.Tests.Disks;

public sealed class LayoutTests
{
    [Fact]
    public void A_slip_takes_a_spare_of_its_cylinder_and_a_defect_moves_one_block()
    {
        // Two cylinders of two tracks of ten sectors, each with two spares at its end.
        var disk = new Geometry(
            [
                new Zone(2, 10)
                {
                    Spares = 2,
                    Slips = [3],
                    Defects = [new(25, 39)],
                },
            ],
            2,
            6000,
            sparing: new(SpareRegion.SectorsPerCylinders)
        );
        Assert.Equal(
            [0, 1, 2, .. Enumerable.Range(4, 15), 20, 21, 22, 23, 24, 39, .. Enumerable.Range(26, 12)],
            Enumerable
                .Range(0, (int)disk.CapacitySectors)
                .Select(block => disk.Locate(block))
                .Select(place => (int)Math.Round((place.Track + place.Angle) * 10))
        );
    }

    [Fact]
    public void No_two_blocks_share_a_sector_and_runs_are_unbroken_in_any_layout()
    {
        var random = new RandomSource(1, "layouts");
        for (var round = 0; round < 200; round++)
        {
            var sparing = new Sparing((SpareRegion)random.NextInt(4), 1 + random.NextInt(3))
            {
                AtFront = random.NextInt(2) == 0,
                SlipsMoveOn = random.NextInt(2) == 0,
            };
            var zones = Enumerable
                .Range(0, 3)
                .Select(zone => new Zone(6, 20 - (3 * zone), random.NextInt(5), random.NextInt(9))
                {
                    Spares = 1 + random.NextInt(2),
                    ReservedBlocks = random.NextInt(25),
                    Slips = [random.NextInt(sparing.Region == SpareRegion.TracksPerZone ? 18 : 200)],
                })
                .ToList();
            var disk = new Geometry(zones, 3, 6000, sparing: sparing);
            var places = Enumerable.Range(0, (int)disk.CapacitySectors).Select(block => disk.Locate(block)).ToList();
            Assert.Distinct(
                places.Select(place =>
                    (place.Track, Math.Round(place.Angle / place.SectorAngle) % Math.Round(1 / place.SectorAngle))
                )
            );
            Assert.All(places.Zip(places.Skip(1)), pair =>
                Assert.True(
                    pair.First.Run == 1
                        ? pair.Second.Track >= pair.First.Track
                        : pair.Second.Track == pair.First.Track
                            && Math.Abs(
                                Math.IEEERemainder(pair.Second.Angle - pair.First.Angle - pair.First.SectorAngle, 1)
                            ) < 1e-9
                )
            );
        }
    }

    [Theory]
    [InlineData("hp_c2247a")]
    [InlineData("hp_c3323a")]
    [InlineData("dec_rz26")]
    [InlineData("barracuda")]
    [InlineData("cheetah9LP")]
    [InlineData("atlas10k")]
    public void A_real_drives_zones_hold_its_stated_blocks(string name) =>
        Assert.DoesNotContain(Drives.Measured(name).Warnings, warning =>
            warning.Contains("Block count", StringComparison.Ordinal)
        );
}
