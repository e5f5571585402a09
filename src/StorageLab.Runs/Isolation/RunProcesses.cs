using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Isolation;

/// <summary>Makes each run in a process of its own, so that one which crashes or runs out of memory takes nothing with it. A process whose run ended well serves the next.</summary>
internal sealed class RunProcesses(QueueOptions options) : IDisposable
{
    // The runtime keeps what a large run took, so such a process is not left idle.
    private const long MaxIdleBytes = 500_000_000;
    private const int Interrupted = 130;
    private const int Terminated = 143;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly ConcurrentStack<Process> idle = new();

    /// <exception cref="InputException">The input is at fault, or the run exceeded its memory, or its process died.</exception>
    public Result Execute(RunRequestMessage order, Action<RunProgress> report, CancellationToken stop)
    {
        var process = Take();
        RunUpdateMessage? news = null;
        try
        {
            using (stop.Register(process.Kill))
            {
                news = Converse(process, order, report);
            }

            // A process that is still starting does not ignore the signal that stops the whole service, and may get it before the server does.
            if (news is null && process.WaitForExit(Patience) && process.ExitCode is Interrupted or Terminated)
            {
                stop.WaitHandle.WaitOne(Patience);
            }

            stop.ThrowIfCancellationRequested();
            return news switch
            {
                { Result: { } result } => result,
                { IsOutOfMemory: true } => throw new InputException(
                    $"The run needs more than the limit of {NumberText.Bytes(options.RunBytes)} of memory. Make it smaller, or start the server with a higher --run-memory-mb."
                ),
                { Crash: { } details } => throw new InvalidOperationException(
                    news.Fault,
                    new InvalidOperationException(details)
                ),
                { Fault: { } fault } => throw new InputException(fault),
                _ => throw new InputException(
                    $"The run's process died{(process.HasExited ? $" with the exit code {process.ExitCode}" : "")}. The system may have killed it for want of memory."
                ),
            };
        }
        finally
        {
            process.Refresh();
            if (
                news is { IsOutOfMemory: false, Crash: null }
                && !stop.IsCancellationRequested
                && !process.HasExited
                && process.WorkingSet64 < MaxIdleBytes
            )
            {
                idle.Push(process);
            }
            else
            {
                End(process);
            }
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out var process))
        {
            End(process);
        }
    }

    // Null if the process has gone.
    private static RunUpdateMessage? Converse(Process process, RunRequestMessage order, Action<RunProgress> report)
    {
        try
        {
            process.StandardInput.WriteLine(JsonSerializer.Serialize(order, Result.JsonOptions));
            while (process.StandardOutput.ReadLine() is { } line)
            {
                var news = JsonSerializer.Deserialize<RunUpdateMessage>(line, Result.JsonOptions)!;
                if (news.Progress is not { } progress)
                {
                    return news;
                }

                report(progress);
            }

            return null;
        }
        catch (Exception cause) when (cause is IOException or JsonException)
        {
            return null;
        }
    }

    private static void End(Process process)
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private Process Take()
    {
        while (idle.TryPop(out var process))
        {
            if (!process.HasExited)
            {
                return process;
            }

            process.Dispose();
        }

        var utf8 = new UTF8Encoding(false);
        return Process.Start(
            new ProcessStartInfo(options.HostCommand![0], options.HostCommand.Skip(1))
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                StandardInputEncoding = utf8,
                StandardOutputEncoding = utf8,
                Environment =
                {
                    ["DOTNET_GCHeapHardLimit"] = options.RunBytes.ToString("X", CultureInfo.InvariantCulture),
                    ["DOTNET_EnableDiagnostics"] = "0",
                },
            }
        )!;
    }
}
