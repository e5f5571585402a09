using System.Globalization;
using MathNet.Numerics.Distributions;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Tests.Disks;

public sealed class ZoneFitTests
{
    [Theory]
    [InlineData(8, 200, 0.01, 0.03)]
    [InlineData(16, 600, 0.01, 0.05)]
    [InlineData(20, 2000, 0.02, 0.05)]
    [InlineData(30, 3000, 0.01, 0.1)]
    [InlineData(12, 60, 0, 0)]
    [InlineData(1, 30, 0.03, 0.05)]
    [InlineData(1, 3000, 0.05, 0.1)]
    [InlineData(1, 50, 0, 0)]
    public void Planted_zones_are_found_through_noise_and_outliers(
        int zones,
        int samples,
        double noise,
        double outliers
    ) => Assert.All(Enumerable.Range(1, 8), seed =>
        {
            var random = new RandomSource(seed, "planted");
            double True(int sample) => 200 - (100.0 * (sample * zones / samples) / zones);
            var fit = Fit(
                Enumerable
                    .Range(0, samples)
                    .Select(sample =>
                        True(sample)
                        * (1 + (noise * Gauss(random)))
                        * (random.NextDouble() < outliers ? 0.2 + (0.6 * random.NextDouble()) : 1)
                    )
            );

            Assert.Equal(zones, fit.Zones.Count);
            Assert.All(fit.Zones, (zone, index) =>
            {
                Assert.InRange(
                    (zone.StartBytes / 1e6) - ((double)index * samples / zones),
                    -0.2 * samples / zones,
                    0.2 * samples / zones
                );
                Lab.AssertClose(
                    200 - (100.0 * index / zones),
                    zone.Rate,
                    1e-9 + (4 * noise / Math.Sqrt((double)samples / zones))
                );
            });
            Assert.InRange(fit.Error(fit.ZonedRate), 0, 1e-9 + (1.4 * noise));
        });

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void A_flat_device_whose_noise_wanders_is_one_zone(double correlation) =>
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            var random = new RandomSource(seed, "drift");
            var drift = 0.0;
            Assert.Single(
                Fit(
                    Enumerable
                        .Range(0, 1000)
                        .Select(_ => 500 * (1 + (drift = (correlation * drift) + (0.01 * Gauss(random)))))
                ).Zones
            );
        });

    [Fact]
    public void A_dip_from_other_work_and_a_cached_start_are_no_zones_but_a_second_disk_is()
    {
        var random = new RandomSource(1, "dips");
        double[] disk =
        [
            .. Enumerable.Range(0, 500).Select(sample => (120 - (10 * (sample / 100))) * (1 + (0.005 * Gauss(random)))),
        ];
        Assert.Equal(
            5,
            Fit(
                disk.Select(
                    (rate, sample) =>
                        sample < 6 ? 900
                        : sample is (>= 130 and < 150) or (>= 295 and < 310) ? rate / 2
                        : rate
                )
            ).Zones.Count
        );
        var both = Fit(disk.Concat(disk));
        Assert.Equal((10, 1), (both.Zones.Count, both.Rises));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(500)]
    public void A_coarse_or_clean_sweep_of_a_falling_rate_is_never_flat(int samples)
    {
        var random = new RandomSource(1, "coarse");
        foreach (var zones in new[] { 30, samples })
        {
            var fit = Fit(
                Enumerable
                    .Range(0, samples)
                    .Select(sample =>
                        (200 - (100.0 * (sample * zones / samples) / zones)) * (1 + (0.0005 * Gauss(random)))
                    )
            );
            Assert.InRange(fit.Zones.Count, 4, samples);
            Assert.InRange(fit.Zones[^1].Rate, 100, 115);
        }
    }

    [Fact]
    public void A_short_slow_last_zone_counts() =>
        Assert.Equal(
            3,
            Fit(
                Enumerable
                    .Range(0, 500)
                    .Select(sample =>
                        sample < 200 ? 200.0
                        : sample < 480 ? 150
                        : 100
                    )
            ).Zones.Count
        );

    [Fact]
    public void A_smooth_fall_is_not_passed_off_as_a_count_of_zones()
    {
        var random = new RandomSource(1, "smooth");
        var result = Lab.Run(
            "zone-fit",
            $"measurements=offset_bytes,rate_mb_s\n{Rows(1000, sample => $"{sample * 1e9:F0},{(250 - (0.12 * sample)) * (1 + (0.01 * Gauss(random))):F2}")}"
        );
        Lab.AssertAny(result.Warnings, "may well have more zones");
        Assert.DoesNotContain(Lab.Run("zone-fit").Warnings, warning =>
            warning.Contains("more zones", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_errors_of_two_equal_zones_are_those_worked_out_by_hand()
    {
        var result = Lab.Run(
            "zone-fit",
            $"measurements=offset_bytes,rate_mb_s\n{Rows(1000, sample => $"{sample * 1e9:F0},{(sample < 500 ? 100 : 50)}")}"
        );

        // A constant 75 is 25% and 50% off. The best line runs from 112.5 to 37.5, and is off by 12.5 in the root mean square.
        Lab.AssertClose(Math.Sqrt(((25 * 25) + (50 * 50)) / 2.0), result.Value("constant_error_percent"), 1e-6);
        Lab.AssertClose(Math.Sqrt(((12.5 * 12.5) + (25 * 25)) / 2), result.Value("linear_error_percent"), 1e-3);
        Assert.Equal(0, result.Value("zoned_error_percent"), 6);
    }

    // 100 MiB/s for 20 GiB, and then 80 MiB/s, a GiB a row.
    [Theory]
    [InlineData("#loops: 1, version: 1.03\n#block K/s time\n", "{1} {4} 10.240000")]
    [InlineData(
        "$ zcav /dev/sda\n#loops: 3\n#block offset (GiB), MiB/s, time\nFinished loop 1\n",
        "{0}.00 {3}.00 10.240"
    )]
    [InlineData("", "{5}, {4}, 0, 1073741824, {2}, 0")]
    [InlineData("", "{5}, {6}, 0, 1073741824, {2}")]
    [InlineData("Rate (MiB/s);note;Offset GiB\n", "{3},0;x;{0}")]
    [InlineData("offset_bytes\trate_kib_s\n", "{2:N0}\t{4:N0}")]
    public void Every_format_gives_the_same_zones_in_MB_per_second(string header, string row)
    {
        var ms = 0.0;
        var text = header + Rows(40, gib =>
            {
                var rate = gib < 20 ? 100 : 80;
                return System.Runtime.CompilerServices.FormattableStringFactory.Create(
                    row,
                    gib,
                    gib << 10,
                    (long)gib << 30,
                    rate,
                    rate << 10,
                    ms += 1_024_000.0 / rate,
                    1_024_000_000_000 / rate
                );
            });
        var result = Lab.Run("zone-fit", $"measurements={text}");
        Assert.Equal([0, 20.0 * (1 << 30)], result.Column("zones", "start_bytes"));
        Assert.Equal(
            [104.8576, 83.88608],
            result.Column("zones", "rate_mb_s").Select(rate => Math.Round(rate!.Value, 6))
        );
    }

    [Fact]
    public void Joined_loops_count_by_their_median()
    {
        string Loop(double rate) =>
            $"#block offset (GiB), MiB/s, time\n{Rows(20, gib => $"{gib:F2} {rate:F2} 1.000")}\n# Read 20 gigs in 20 seconds\n";
        Lab.AssertClose(
            104.8576,
            Lab.Run("zone-fit", $"measurements={Loop(100)}{Loop(30)}{Loop(101)}").Value("outer_mb_s"),
            1e-9
        );
    }

    [Fact]
    public void The_logs_of_a_real_fio_agree_and_an_overlapping_one_is_flagged()
    {
        using var folder = new TempFolder();
        Prerequisites.Run(
            Prerequisites.Program("fio"),
            [
                "--name=a",
                "--size=64M",
                "--rw=read",
                "--bs=1M",
                "--write_bw_log=a",
                "--write_lat_log=a",
                "--write_iops_log=a",
                "--log_offset=1",
            ],
            folder.Root
        );
        RateSweep Read(string name) =>
            FileHead.Read(StorageLab.Core.InputFile.FromPath(folder.PathOf(name))) is var head
                ? RateSweepFormat.Of(head)!.Read(head)
                : null!;
        var bandwidth = Read("a_bw.1.log");
        var latency = Read("a_clat.1.log");
        Assert.Equal(
            Enumerable.Range(0, 64).Select(mib => mib * 1048576.0),
            bandwidth.Samples.Select(sample => sample.OffsetBytes)
        );
        Assert.All(bandwidth.Samples.Zip(latency.Samples), pair =>
            Assert.InRange(pair.First.Rate / pair.Second.Rate, 0.999, 1.025)
        );
        Lab.AssertAny(bandwidth.Warnings, "2.4% too high");
        Assert.Contains("neither bandwidth", Lab.Refusal("zone-fit", $"measurements={folder.PathOf("a_iops.1.log")}"));
        Lab.AssertAny(
            Lab.Run(
                "zone-fit",
                $"measurements={Rows(50, row => $"{10 * row}, 25600, 0, 1048576, {row << 20}, 0")}"
            ).Warnings,
            "4 requests were in flight"
        );
    }

    [Theory]
    [InlineData("time,op\n1,R", "is not a sweep")]
    [InlineData("offset_bytes,rate_mb_s\n0,1\n5,2", "needs three")]
    [InlineData("offset_bytes,rate_mb_s\n0,1\n5,fast\n9,1", "line 3: rate_mb_s 'fast'")]
    [InlineData("offset_bytes,rate_mb_s\n0,1\n5,-2\n9,1", "line 3")]
    [InlineData("offset_bytes,rate_mb_s\n0,1,5\n5,2,5\n9,1,5", "3 fields, not 2")]
    [InlineData("offset_bytes\trate_mb_s\n0\t120,500\n5\t120,500\n9\t120,500", "decimals or for thousands")]
    [InlineData("#block offset (GiB), MiB/s, time\n#0.00 ++++ 0.004", "too quickly")]
    [InlineData("301, 102059, 0, 0, 0, 0\n600, 106167, 0, 0, 0, 0", "without offsets")]
    [InlineData("1, 102059, 0, 4096\n2, 106167, 0, 4096", "without offsets")]
    [InlineData("block,cylinder,head,sector\n5,0,0,5\n900,4,1,0", "shows no zones")]
    public void Bad_measurements_are_refused_with_the_cause(string content, string cause) =>
        Assert.Contains(cause, Lab.Refusal("zone-fit", $"measurements={content}"));

    [Fact]
    public void The_saved_drive_has_the_fitted_zones_and_can_be_simulated()
    {
        var fitted = Lab.Run("zone-fit");
        var drive = fitted.FileText("drive.json");
        var rates = Lab.Run("transfer-rate", $"drive={drive}");
        Assert.All(fitted.Column("zones", "rate_mb_s").Zip(rates.Column("zones", "sustained_mb_s")), pair =>
            Lab.AssertClose(pair.First!.Value, pair.Second, 1e-6)
        );
        Assert.All(fitted.Column("zones", "start_bytes").Zip(rates.Column("zones", "first_block")), pair =>
            Assert.InRange(pair.First!.Value - (512 * pair.Second!.Value), -3e6, 3e6)
        );
        Assert.InRange(Lab.Run("disk-replay", $"drive={drive}", "average_seek_ms=9").Value("mean_service_ms"), 1, 20);
    }

    [Theory]
    [InlineData("hp_c2247a", 1)]
    [InlineData("hp_c3323a", 1)]
    [InlineData("barracuda", 1)]
    [InlineData("atlas10k", 1)]
    [InlineData("hp_c2247a", 7)]
    public void A_real_drives_zones_and_skews_come_back_from_its_addresses(string name, int everyCylinders)
    {
        // Only the first and last block of each run, as someone would list who searches for the tracks' ends.
        var disk = Drives.Measured(name).Geometry;
        var rows = new List<string>();
        for (var block = 0L; block < disk.CapacitySectors; block += disk.Locate(block).Run)
        {
            rows.AddRange(
                new[] { block, block + disk.Locate(block).Run - 1 }
                    .Select(end => (Block: end, Place: disk.Locate(end)))
                    .Where(it => it.Place.Cylinder % everyCylinders < 2)
                    .Select(it =>
                        $"{it.Block},{it.Place.Cylinder},{it.Place.Track % disk.Heads},{(int)((it.Place.Angle / it.Place.SectorAngle) + 1e-6) % (int)Math.Round(1 / it.Place.SectorAngle)}"
                    )
            );
        }

        var found = new AddressTable(FileHead.Read(Lab.Text($"lba,cyl,head,sector\n{string.Join('\n', rows)}")));
        Assert.Equal(disk.Heads, found.Heads);

        // As in the paper, notches of one track length cannot be told apart.
        var distinct = disk
            .Zones.Select((zone, index) => zone with { FirstCylinder = (int)disk.FirstCylinder(index) })
            .DistinctBy(zone => zone.SectorsPerTrack)
            .ToList();
        Assert.Equal(distinct.Select(zone => zone.SectorsPerTrack), found.Zones.Select(zone => zone.SectorsPerTrack));
        Assert.All(distinct.Zip(found.Zones), pair =>
        {
            Assert.InRange(pair.Second.TrackSkew - pair.First.TrackSkew, -2, 2);
            Assert.InRange(pair.Second.CylinderSkew - pair.First.CylinderSkew, -2, 2);
            Assert.InRange(pair.Second.FirstCylinder!.Value - pair.First.FirstCylinder!.Value, 0, everyCylinders + 1);
        });
        Lab.AssertClose(
            disk.CapacitySectors,
            found.ToDrive("found", disk.Rpm).Geometry.CapacitySectors,
            everyCylinders == 1 ? 0 : 0.01
        );
    }

    [Fact]
    public void A_full_table_of_addresses_gives_the_papers_formula()
    {
        var disk = new Geometry([new Zone(3, 20, 2, 5), new Zone(4, 16, 2, 4)], 2, 6000);
        var table = Rows((int)disk.CapacitySectors, block =>
            $"{block},{disk.Locate(block).Cylinder},{disk.Locate(block).Track % 2},{Math.Round(disk.Locate(block).Angle / disk.Locate(block).SectorAngle) + 1}"
        );
        var result = Lab.Run("zone-fit", $"measurements=block,cylinder,head,sector\n{table}", "rpm=6000");
        Assert.Equal(2, result.Value("zones"));
        Lab.AssertClose(20 * 512 * 100 / 1e6 * 40 / 47, result.Value("outer_mb_s"), 1e-9);
    }

    private static double Gauss(RandomSource random) =>
        Normal.InvCDF(0, 1, 1e-12 + (random.NextDouble() * (1 - 2e-12)));

    private static FittedZones Fit(IEnumerable<double> rates) =>
        new(new RateSweep("", [.. rates.Select((rate, sample) => new RateSample(sample * 1e6, rate))], []), 0.005);

    private static string Rows(int count, Func<int, FormattableString> row) =>
        string.Join(
            '\n',
            Enumerable.Range(0, count).Select(index => row(index).ToString(CultureInfo.InvariantCulture))
        );
}
