using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Host;
using StorageLab.DosFs.Tools;

namespace StorageLab.Benchmarks;

/// <summary>
/// Compares what dosfs put and get do, with their checks and syncs and without start-up, against mcopy. Times are CPU
/// seconds. The first runs also compile the code, so copying in takes the median of more runs than copying out.
/// </summary>
internal sealed class DosFsBenchmark : IBenchmark
{
    private const int Files = 5000;
    private const int RunsIn = 21;
    private const int RunsOut = 7;

    private readonly DirectoryInfo workFolder = new(Path.Join(Path.GetTempPath(), Path.GetRandomFileName()));
    private int copies;

    public string Name => "dosfs";

    private string Image => Path.Join(workFolder.FullName, "image");

    public IEnumerable<string> Run()
    {
        var tree = CreateTree("tree", file => ($"d{file % 50}/f{file}.dat", 1 + (file * 7919 % 40_000)));
        var putSeconds = MedianSeconds(RunsIn, () => Put(tree), prepare: Format);
        var mcopyInSeconds = MedianSeconds(RunsIn, () => Mcopy($"{tree}/*", "::/"), prepare: Format);
        yield return $"5,000 files of 100 MB in: {putSeconds:0.00} s; mcopy {mcopyInSeconds:0.00} s";

        var getSeconds = MedianSeconds(RunsOut, Get);
        var mcopyOutSeconds = MedianSeconds(RunsOut, () => Mcopy("::/", CreateCopyFolder()));
        yield return $"And out: {getSeconds:0.00} s; mcopy {mcopyOutSeconds:0.00} s";

        var longNames = CreateTree("names", file => ($"all/A long name with one prefix {file}.txt", 10));
        Format();
        var clockSeconds = Measure.Seconds(runs: 1, () => Put(longNames));
        yield return $"5,000 long names with one prefix: {clockSeconds:0.00} s by the clock";

        workFolder.Delete(recursive: true);
    }

    private static double MedianSeconds(int runs, Func<double> measure, Action? prepare = null)
    {
        var seconds = new double[runs];
        for (var run = 0; run < runs; run++)
        {
            prepare?.Invoke();
            seconds[run] = measure();
        }

        return Measure.Median(seconds);
    }

    private static double CpuSeconds(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    private string CreateTree(string name, Func<int, (string Path, int Bytes)> describeFile)
    {
        var root = Path.Join(workFolder.FullName, name);
        foreach (var (path, bytes) in Enumerable.Range(0, Files).Select(describeFile))
        {
            var file = new FileInfo(Path.Join(root, path));
            file.Directory!.Create();
            File.WriteAllBytes(file.FullName, RandomNumberGenerator.GetBytes(bytes));
        }

        return root;
    }

    private string CreateCopyFolder()
    {
        var folder = workFolder.CreateSubdirectory($"copy{copies}");
        copies++;
        return folder.FullName;
    }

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
            var volume = Images.MountReadOnly(device, FatOptions.ForCopying);
            new Exporter().Get(volume.Root, CreateCopyFolder());
            Trace.Assert(new Checker(device).Worst is null);
        });

    /// <summary>Returns the CPU seconds that mcopy takes, or NaN where mtools is missing.</summary>
    private double Mcopy(string from, string to)
    {
        // With -m, mcopy keeps the files' times, as dosfs does.
        var script = $"TIMEFORMAT='%U %S'; {{ time mcopy -s -m -i \"$0\" {from} {to}; }} 2>&1";
        var userAndSystem = Measure.Output("/bin/bash", "-c", script, Image);
        if (userAndSystem is null)
        {
            return double.NaN;
        }

        return userAndSystem.Split(' ').Sum(seconds => double.Parse(seconds, CultureInfo.InvariantCulture));
    }
}
