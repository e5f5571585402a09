using MathNet.Numerics.Distributions;
using StorageLab.Core.Results;
using StorageLab.Core.Statistics;
using StorageLab.Disks.Measuring;

namespace StorageLab.Tests.Disks;

public sealed class ZoneFitTests
{
    private const double BytesPerSample = 1e6;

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
    )
    {
        Assert.All(Enumerable.Range(1, 8), seed =>
        {
            var random = new RandomSource(seed, "planted");
            var rates = PlantZones(zones, samples).Select(rate => AddNoiseOrOutlier(rate, noise, outliers, random));

            var fit = Fit(rates);

            AssertPlantedZonesAreFound(fit, zones, samples, noise);
        });
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void A_flat_device_whose_noise_wanders_is_one_zone(double correlation)
    {
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            var random = new RandomSource(seed, "drift");
            var rates = new double[1000];
            var drift = 0.0;
            for (var sample = 0; sample < rates.Length; sample++)
            {
                drift = (correlation * drift) + (0.01 * NextGaussian(random));
                rates[sample] = 500 * (1 + drift);
            }

            Assert.Single(Fit(rates).Zones);
        });
    }

    [Fact]
    public void A_dip_from_other_work_and_a_cached_start_are_no_zones_but_a_second_disk_is()
    {
        var random = new RandomSource(1, "dips");
        var fiveZones = Enumerable.Range(0, 500).Select(sample => 120 - (10 * (sample / 100)));
        var disk = fiveZones.Select(rate => AddNoise(rate, 0.005, random)).ToList();
        static double Disturb(double rate, int sample) =>
            sample switch
            {
                < 6 => 900,
                (>= 130 and < 150) or (>= 295 and < 310) => rate / 2,
                _ => rate,
            };

        var disturbed = Fit(disk.Select(Disturb));
        var twoDisks = Fit(disk.Concat(disk));

        Assert.Equal(5, disturbed.Zones.Count);
        Assert.Equal(10, twoDisks.Zones.Count);
        Assert.Equal(1, twoDisks.Rises);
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
            var rates = PlantZones(zones, samples).Select(rate => AddNoise(rate, 0.0005, random));

            var fit = Fit(rates);

            Assert.InRange(fit.Zones.Count, 4, samples);
            Assert.InRange(fit.Zones[^1].Rate, 100, 115);
        }
    }

    [Fact]
    public void A_short_slow_last_zone_counts()
    {
        var outer = Enumerable.Repeat(200.0, count: 200);
        var middle = Enumerable.Repeat(150.0, count: 280);
        var inner = Enumerable.Repeat(100.0, count: 20);

        var fit = Fit([.. outer, .. middle, .. inner]);

        Assert.Equal(3, fit.Zones.Count);
    }

    [Fact]
    public void A_smooth_fall_is_not_passed_off_as_a_count_of_zones()
    {
        var random = new RandomSource(1, "smooth");

        var smooth = RunOnRates(sample => AddNoise(250 - (0.12 * sample), 0.01, random));
        var stepped = Lab.Run("zone-fit");

        Lab.AssertAny(smooth.Warnings, "may well have more zones");
        Assert.DoesNotContain(stepped.Warnings, warning => warning.Contains("more zones", StringComparison.Ordinal));
    }

    [Fact]
    public void The_errors_of_two_equal_zones_are_those_worked_out_by_hand()
    {
        var result = RunOnRates(sample => sample < 500 ? 100 : 50);

        // A constant 75 is 25% and 50% off. The best line runs from 112.5 to 37.5, and is off by 12.5 in the root mean
        // square.
        Lab.AssertClose(Math.Sqrt(((25 * 25) + (50 * 50)) / 2.0), result.Value("constant_error_percent"), 1e-6);
        Lab.AssertClose(Math.Sqrt(((12.5 * 12.5) + (25 * 25)) / 2), result.Value("linear_error_percent"), 1e-3);
        Assert.Equal(0, result.Value("zoned_error_percent"), 6);
    }

    [Fact]
    public void The_saved_drive_has_the_fitted_zones_and_can_be_simulated()
    {
        var fitted = Lab.Run("zone-fit");
        var drive = fitted.FileText("drive.json");

        var saved = Lab.Run("transfer-rate", $"drive={drive}");
        var replay = Lab.Run("disk-replay", $"drive={drive}", "average_seek_ms=9");

        var rates = fitted.Column("zones", "rate_mb_s").Zip(saved.Column("zones", "sustained_mb_s"));
        Assert.All(rates, pair => Lab.AssertClose(pair.First!.Value, pair.Second, 1e-6));
        var starts = fitted.Column("zones", "start_bytes").Zip(saved.Column("zones", "first_block"));
        Assert.All(starts, pair => Assert.InRange(pair.First!.Value - (512 * pair.Second!.Value), -3e6, 3e6));
        Assert.InRange(replay.Value("mean_service_ms"), 1, 20);
    }

    /// <summary>Returns the rate of one of several equal zones, which fall from 200 MB/s towards 100.</summary>
    private static double PlantedRate(int zone, int zones) => 200 - (100.0 * zone / zones);

    private static IEnumerable<double> PlantZones(int zones, int samples) =>
        Enumerable.Range(0, samples).Select(sample => PlantedRate(sample * zones / samples, zones));

    private static void AssertPlantedZonesAreFound(FittedZones fit, int zones, int samples, double noise)
    {
        var samplesPerZone = (double)samples / zones;
        var rateTolerance = 1e-9 + (4 * noise / Math.Sqrt(samplesPerZone));

        Assert.Equal(zones, fit.Zones.Count);
        Assert.All(fit.Zones, (zone, index) =>
        {
            var startErrorSamples = (zone.StartBytes / BytesPerSample) - ((double)index * samples / zones);
            Assert.InRange(startErrorSamples, -0.2 * samples / zones, 0.2 * samples / zones);
            Lab.AssertClose(PlantedRate(index, zones), zone.Rate, rateTolerance);
        });
        Assert.InRange(fit.Error(fit.ZonedRate), 0, 1e-9 + (1.4 * noise));
    }

    private static double AddNoiseOrOutlier(double rate, double noise, double outlierShare, RandomSource random)
    {
        var noisy = AddNoise(rate, noise, random);
        var isOutlier = random.NextDouble() < outlierShare;
        return isOutlier ? noisy * (0.2 + (0.6 * random.NextDouble())) : noisy;
    }

    private static double AddNoise(double rate, double noise, RandomSource random) =>
        rate * (1 + (noise * NextGaussian(random)));

    private static double NextGaussian(RandomSource random) =>
        Normal.InvCDF(0, 1, 1e-12 + (random.NextDouble() * (1 - 2e-12)));

    private static FittedZones Fit(IEnumerable<double> rates)
    {
        var samples = rates.Select((rate, index) => new RateSample(index * BytesPerSample, rate)).ToList();
        return new FittedZones(new RateSweep(format: "", samples, warnings: []), leastStep: 0.005);
    }

    /// <summary>Runs the experiment on a table of a thousand rates, a gigabyte apart.</summary>
    private static Result RunOnRates(Func<int, double> rateAt)
    {
        var rows = TextRows.Build(1000, sample => $"{sample * 1e9:F0},{rateAt(sample):F2}");
        return Lab.Run("zone-fit", $"measurements=offset_bytes,rate_mb_s\n{rows}");
    }
}
