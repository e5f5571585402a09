using System.Diagnostics;
using StorageLab.Benchmarks;
using StorageLab.Core;

var all = Discovery
    .Instances<IBenchmark>(typeof(IBenchmark).Assembly)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (args.Except(all.Select(benchmark => benchmark.Name)).Any())
{
    await Console.Error.WriteLineAsync(
        $"Name any of {string.Join(", ", all.Select(benchmark => benchmark.Name))}, or none for all."
    );
    return 2;
}

if (args is [var only])
{
    // One core, for the garbage collector too.
    if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
    {
        Process.GetCurrentProcess().ProcessorAffinity = 1;
    }

    foreach (var line in all.Single(benchmark => benchmark.Name == only).Run())
    {
        Console.WriteLine($"{only}: {line}");
    }

    return 0;
}

// Each gets a process of its own, so that its peak memory is its own.
foreach (var name in args.Length > 0 ? args : all.Select(benchmark => benchmark.Name))
{
    using var child = Process.Start(Environment.ProcessPath!, [name]);
    await child.WaitForExitAsync();
}

return 0;
