using System.Diagnostics;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;

namespace StorageLab.Benchmarks;

internal static class Measure
{
    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    /// <summary>Returns the median time of several runs, in seconds.</summary>
    public static double Seconds(int runs, Action work)
    {
        var seconds = new double[runs];
        for (var run = 0; run < runs; run++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            seconds[run] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return Median(seconds);
    }

    /// <summary>Returns the middle value, or the higher of the two in the middle.</summary>
    public static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);

    public static Result Experiment(string id, params (string Name, string Value)[] parameters)
    {
        var experiment = ExperimentCatalogue.BuiltIn.Get(id);
        var arguments = ExperimentRunner.Bind(experiment, parameters.ToDictionary(), new PathResolver());
        return ExperimentRunner.Run(experiment, arguments);
    }

    /// <summary>Returns what another program prints, or null if it is not installed or fails.</summary>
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
