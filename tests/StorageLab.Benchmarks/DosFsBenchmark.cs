using System.Diagnostics;
using System.Globalization;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;
using StorageLab.DosFs.Tools;

namespace StorageLab.Benchmarks;

/// <summary>What dosfs put and get do, with their checks and syncs and without start-up, beside mcopy. Times are CPU seconds. The first runs also compile the code, so the medians are of 21 runs in and 7 out.</summary>
internal sealed class DosFsBenchmark : IBenchmark
{
    private const int Files = 5000;

    private readonly DirectoryInfo top = new(Path.Join(Path.GetTempPath(), Path.GetRandomFileName()));
    private int copies;

    public string Name => "dosfs";

    private string Image => Path.Join(top.FullName, "image");

    public IEnumerable<string> Run()
    {
        var tree = Make("tree", file => ($"d{file % 50}/f{file}.dat", 1 + (file * 7919 % 40_000)));
        yield return $"5,000 files of 100 MB in: {Median(() => Put(tree), Format, runs: 21):0.00} s; mcopy {Median(() => Mcopy($"{tree}/*", "::/"), Format, runs: 21):0.00} s";
        yield return $"And out: {Median(Get):0.00} s; mcopy {Median(() => Mcopy("::/", NewFolder())):0.00} s";
        var names = Make("names", file => ($"all/A long name with one prefix {file}.txt", 10));
        Format();
        yield return $"5,000 long names with one prefix: {Measure.Seconds(1, () => Put(names)):0.00} s by the clock";
        top.Delete(recursive: true);
    }

    private static double Median(Func<double> seconds, Action? before = null, int runs = 7) =>
        Enumerable
            .Range(0, runs)
            .Select(_ =>
            {
                before?.Invoke();
                return seconds();
            })
            .Order()
            .ElementAt(runs / 2);

    private static double CpuSeconds(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    private string Make(string name, Func<int, (string Path, int Bytes)> describe)
    {
        foreach (var (path, bytes) in Enumerable.Range(0, Files).Select(describe))
        {
            var file = new FileInfo(Path.Join(top.FullName, name, path));
            file.Directory!.Create();
            File.WriteAllBytes(file.FullName, System.Security.Cryptography.RandomNumberGenerator.GetBytes(bytes));
        }

        return Path.Join(top.FullName, name);
    }

    private string NewFolder() => top.CreateSubdirectory($"copy{copies++}").FullName;

    private void Format()
    {
        using var device = FileDevice.Create(Image, 512 << 20, replaces: true);
        new Formatter(device.Length).Format(device);
    }

    private double Put(string source) =>
        CpuSeconds(() =>
        {
            using var device = FileDevice.Open(Image, isWritable: true);
            Trace.Assert(new Checker(device).Worst is null);
            var volume = new FatVolume(device, FatOptions.ForCopying);
            new Importer(volume).Put(source, "/");
            volume.Unmount();
        });

    private double Get() =>
        CpuSeconds(() =>
        {
            using var device = FileDevice.Open(Image, isWritable: false);
            new Exporter().Get(Images.MountReadOnly(device, FatOptions.ForCopying).Root, NewFolder());
            Trace.Assert(new Checker(device).Worst is null);
        });

    // It keeps times, as ours does. Not a number where mtools is missing.
    private double Mcopy(string from, string to) =>
        Measure.Output(
            "/bin/bash",
            "-c",
            $"TIMEFORMAT='%U %S'; {{ time mcopy -s -m -i \"$0\" {from} {to}; }} 2>&1",
            Image
        )
            is { } times
            ? times.Split(' ').Sum(seconds => double.Parse(seconds, CultureInfo.InvariantCulture))
            : double.NaN;
}
