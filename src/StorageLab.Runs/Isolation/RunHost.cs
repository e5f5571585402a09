using System.Runtime.InteropServices;
using System.Text.Json;
using System.Threading.Channels;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;

namespace StorageLab.Runs.Isolation;

/// <summary>The inside of a run's process: a line of JSON in for each run, and lines of JSON out.</summary>
public static class RunHost
{
    private const int ReportEveryMs = 100;

    /// <summary>Ends the process when its input does, even in mid-run, so that none outlives a killed server.</summary>
    public static async Task ServeAsync()
    {
        // Ctrl+C and a service manager signal the whole group. The server must hand the run back first, or it would count as a crash.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        var orders = Channel.CreateUnbounded<string>();
        var experiments = ExperimentCatalogue.BuiltIn;
        new Thread(() =>
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            while (input.ReadLine() is { } line)
            {
                orders.Writer.TryWrite(line);
            }

            Environment.Exit(0);
        }).Start();
        await foreach (var line in orders.Reader.ReadAllAsync())
        {
            Console.WriteLine(
                Answer(JsonSerializer.Deserialize<RunRequestMessage>(line, Result.JsonOptions)!, experiments)
            );
        }
    }

    private static string Answer(RunRequestMessage order, ExperimentCatalogue experiments)
    {
        var due = 0L;
        var step = "";
        void Report(RunProgress progress)
        {
            if (Environment.TickCount64 >= due || progress.Step != step)
            {
                (due, step) = (Environment.TickCount64 + ReportEveryMs, progress.Step);
                Console.WriteLine(Line(new(progress)));
            }
        }

        try
        {
            return Line(new(Result: order.Execute(experiments, Report, CancellationToken.None)));
        }
        catch (InputException fault)
        {
            return Line(new(Fault: fault.Message));
        }
        catch (Exception fault)
        {
            return Line(
                fault.GetBaseException() is OutOfMemoryException
                    ? new(IsOutOfMemory: true)
                    : new(Fault: fault.Message, Crash: fault.ToString())
            );
        }
    }

    private static string Line(RunUpdateMessage news) => JsonSerializer.Serialize(news, Result.JsonOptions);
}
