using System.Diagnostics;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Benchmarks;

internal interface IBenchmark
{
    string Name { get; }

    IEnumerable<string> Run();
}

internal static class Measure
{
    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    /// <summary>The median time of several runs, in seconds.</summary>
    public static double Seconds(int runs, Action work) =>
        Enumerable
            .Range(0, runs)
            .Select(_ =>
            {
                var start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            })
            .Order()
            .ElementAt(runs / 2);

    public static Result Experiment(string id, params (string Name, string Value)[] parameters)
    {
        var experiment = ExperimentCatalogue.BuiltIn.Get(id);
        return ExperimentRunner.Run(
            experiment,
            ExperimentRunner.Bind(experiment, parameters.ToDictionary(), new PathResolver())
        );
    }

    /// <summary>What another program prints; null if it is not installed or fails.</summary>
    public static string? Output(string program, params string[] arguments)
    {
        if (!File.Exists(program))
        {
            return null;
        }

        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : null;
    }
}
