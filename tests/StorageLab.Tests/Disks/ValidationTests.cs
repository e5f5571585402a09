using System.Globalization;

namespace StorageLab.Tests.Disks;

/// <summary>The simulator against measurements of real drives, and against DiskSim 4.0.</summary>
public sealed class ValidationTests
{
    private static readonly Dictionary<string, double> DiskSimDemerits = new()
    {
        ["hp_c2247a"] = 0.090,
        ["hp_c3323a"] = 0.306,
        ["dec_rz26"] = 0.341,
        ["barracuda"] = 0.348,
        ["cheetah9LP"] = 0.107,
        ["atlas10k"] = 0.268,
    };

    [Fact]
    public void Six_real_drives_are_simulated_as_well_as_by_DiskSim()
    {
        var demerits = DiskSimDemerits.Keys.ToDictionary(
            name => name,
            name =>
                Lab.Run(
                        "drive-validation",
                        $"drive={Drives.PathOf($"{name}.parv")}",
                        $"trace={Drives.PathOf($"{name}.trace")}"
                    )
                    .Value("demerit_ms")
        );
        Assert.All(demerits, drive => Assert.InRange(drive.Value, 0, DiskSimDemerits[drive.Key] + 0.05));
        Assert.InRange(demerits.Values.Average(), 0, DiskSimDemerits.Values.Average());
    }

    [Fact]
    public void The_prediction_uses_neither_the_measured_times_nor_what_the_cache_did()
    {
        var lines = File.ReadLines(Drives.PathOf("hp_c2247a.trace"))
            .Take(2000)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .ToList();
        IEnumerable<string> Simulated(IEnumerable<string[]> rows) =>
            Lab.Run("drive-validation", $"trace={string.Join('\n', rows.Select(row => string.Join(' ', row)))}")
                .FileText("service-times.csv")
                .Split('\n')
                .Select(row => row.Split(',')[^1]);
        Assert.Equal(
            Simulated(lines),
            Simulated(lines.Select(row => new[] { row[0], "Miss", row[2], row[3], "1234.5", row[5] }))
        );
    }

    [Fact]
    public void The_demerit_follows_from_the_file_of_service_times()
    {
        var result = Lab.Run("drive-validation", $"trace={Drives.PathOf("hp_c2247a.trace")}");
        var simulated = result
            .FileText("service-times.csv")
            .Split('\n')[1..^1]
            .Select(row => double.Parse(row.Split(',')[^1], CultureInfo.InvariantCulture))
            .Order()
            .ToList();
        var measured = File.ReadLines(Drives.PathOf("hp_c2247a.trace"))
            .Select(line =>
                double.Parse(
                    line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)[4],
                    CultureInfo.InvariantCulture
                ) / 1000
            )
            .Order()
            .ToList();
        Assert.Equal(measured.Count, simulated.Count);
        Assert.Equal(
            Math.Sqrt(measured.Zip(simulated, (a, b) => (a - b) * (a - b)).Average()),
            result.Value("demerit_ms"),
            1e-5
        );
    }

    [Fact]
    public void Random_writes_take_as_long_as_in_DiskSim() =>
        Lab.AssertClose(
            19.785,
            Lab.Run("disk-replay", "workload=random", "read_share=0").Value("mean_service_ms"),
            0.005
        );

    [Fact]
    public void The_catalogues_C2247A_behaves_as_its_DiskSim_files_do()
    {
        double Demerit(string drive) =>
            Lab.Run("drive-validation", $"drive={drive}", $"trace={Drives.PathOf("hp_c2247a.trace")}")
                .Value("demerit_ms");
        Assert.Equal(Demerit(Drives.PathOf("hp_c2247a.parv")), Demerit("hp-c2247a"), 1e-6);
    }

    [Fact]
    public void A_trace_of_a_larger_drive_is_refused() =>
        Assert.Contains(
            "not measured on this drive",
            Lab.Refusal("drive-validation", $"trace={Drives.PathOf("atlas10k.trace")}")
        );
}
