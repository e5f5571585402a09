using System.IO.Compression;
using System.Text;
using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Tests.Traces;

namespace StorageLab.Tests.Disks;

public sealed class DriveFileTests
{
    private static readonly string[] HpFiles = ["hp_c2247a.parv", "hp_c2247a.diskspecs", "hp_c2247a_validate.model"];

    [Theory]
    [InlineData("dec_rz26")]
    [InlineData("cheetah9LP")]
    [InlineData("atlas10k")]
    public void A_drive_saved_as_JSON_behaves_the_same(string name)
    {
        string Times(string drive) =>
            Lab.Run("drive-validation", $"drive={drive}", $"trace={Drives.PathOf($"{name}.trace")}")
                .FileText("service-times.csv");
        Assert.Equal(Times(Drives.PathOf($"{name}.parv")), Times(Drives.Json(Drives.Measured(name))));
    }

    [Theory]
    [InlineData("\"heads\": 2", "\"haeds\": 2", "haeds")]
    [InlineData("\"version\": 1", "\"version\": 2", "version")]
    [InlineData("\"head_switch_ms\": 1", "\"head_switch_ms\": -1", "negative")]
    public void A_wrong_description_is_refused_with_the_cause(string sound, string wrong, string cause) =>
        Assert.Contains(
            cause,
            Lab.Refusal(
                "disk-replay",
                "workload=random",
                $"drive={Drives.Json(Drives.Plain).Replace(sound, wrong, StringComparison.Ordinal)}"
            )
        );

    [Fact]
    public void DiskSims_files_are_read_from_a_zip_and_unknown_settings_are_listed()
    {
        var drive = DriveFiles.TryRead(
            Zip(HpFiles.Select(name => ($"hp/{name}", Edited(name, "Print stats", "Turbo mode = 3, Print stats"))))
        )!;
        Assert.Equal(Drives.Hp.Geometry.CapacitySectors, drive.Geometry.CapacitySectors);
        Lab.AssertAny(drive.Warnings, "'Turbo mode'");
    }

    [Fact]
    public void Source_reaches_nothing_outside_an_upload()
    {
        using var folder = new TempFolder();
        var outside = folder.Write("outside.diskspecs", "secret");
        Assert.All(new[] { outside, $"../../../../../../..{outside}" }, path =>
        {
            var parv = Encoding.UTF8.GetBytes($"disksim_global Global {{ Init Seed = 1 }}\nsource {path}\n");
            Assert.All(new[] { Zip([("a.parv", parv)]), InputFile.FromBytes("a.parv", parv) }, upload =>
                Assert.DoesNotContain(
                    "secret",
                    Assert.ThrowsAny<InputException>(() => DriveFiles.TryRead(upload)).Message
                )
            );
        });
    }

    [Fact]
    public void A_damaged_description_is_simulated_or_refused()
    {
        var random = new RandomSource(1, "json");
        var sound = Encoding.UTF8.GetBytes(Drives.Json(Drives.Plain).Replace(" ", "", StringComparison.Ordinal));
        Assert.InRange(
            Enumerable.Range(0, 1000).Count(_ => Survives(InputFile.FromBytes("drive.json", Damage.To(sound, random)))),
            1,
            999
        );
    }

    [Fact]
    public void Damaged_DiskSim_files_are_simulated_or_refused()
    {
        var random = new RandomSource(1, "parv");
        var sound = Array.ConvertAll(HpFiles, name => File.ReadAllBytes(Drives.PathOf(name)));
        Assert.InRange(
            Enumerable
                .Range(0, 450)
                .Count(round =>
                    Survives(
                        Zip(
                            HpFiles.Select(
                                (name, index) =>
                                    (name, index == round % 3 ? Damage.To(sound[index], random) : sound[index])
                            )
                        )
                    )
                ),
            1,
            449
        );
    }

    private static bool Survives(InputFile file)
    {
        try
        {
            return DriveFiles.TryRead(file) is { } drive
                && double.IsFinite(
                    new Disk(drive).Serve(drive.Geometry.CapacitySectors - 1, 1, isWrite: false, 0).EndMs
                );
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static byte[] Edited(string name, string from, string to) =>
        Encoding.UTF8.GetBytes(File.ReadAllText(Drives.PathOf(name)).Replace(from, to, StringComparison.Ordinal));

    private static InputFile Zip(IEnumerable<(string Name, byte[] Content)> members)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in members)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return InputFile.FromBytes("drive.zip", bytes.ToArray());
    }
}
