using System.Diagnostics;
using StorageLab.Benchmarks;
using StorageLab.Core;

var benchmarks = Discovery.Instances<IBenchmark>(typeof(IBenchmark).Assembly).ToDictionary(benchmark => benchmark.Name);
var allNames = benchmarks.Keys.Order(StringComparer.Ordinal).ToArray();
if (!args.All(benchmarks.ContainsKey))
{
    await Console.Error.WriteLineAsync($"Name any of {string.Join(", ", allNames)}, or none for all.");
    return 2;
}

if (args is [var only])
{
    // The whole process runs on one core, including the garbage collector.
    if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
    {
        Process.GetCurrentProcess().ProcessorAffinity = 1;
    }

    foreach (var line in benchmarks[only].Run())
    {
        Console.WriteLine($"{only}: {line}");
    }

    return 0;
}

// Each benchmark gets a process of its own, so that its peak memory is its own.
var names = args.Length > 0 ? args : allNames;
foreach (var name in names)
{
    using var child = Process.Start(Environment.ProcessPath!, [name]);
    await child.WaitForExitAsync();
}

return 0;
