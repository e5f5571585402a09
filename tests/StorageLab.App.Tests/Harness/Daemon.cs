using System.Collections.Concurrent;
using System.Diagnostics;

namespace StorageLab.App.Tests.Harness;

/// <summary>The program in a process that runs until it is stopped, with all that it has printed.</summary>
public sealed class Daemon
{
    public const string ListeningPrefix = "StorageLab is listening on ";
    public const string WorkingPrefix = "StorageLab is working on ";
    public const string SetUpLinkPrefix = "Make the first administrator at ";

    private static readonly string[] StartUpPrefixes = [ListeningPrefix, WorkingPrefix, SetUpLinkPrefix, "Its data"];

    private readonly ConcurrentQueue<string> lines = new();
    private readonly Process process;

    public Daemon(IEnumerable<string> arguments, Dictionary<string, string>? variables = null)
    {
        process = Product.Start(arguments, variables: variables);
        process.OutputDataReceived += RecordLine;
        process.ErrorDataReceived += RecordLine;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int ProcessId => process.Id;

    /// <summary>The lines that it has printed on either stream, except those that announce its start.</summary>
    public IEnumerable<string> Log => lines.Where(line => !IsStartUpLine(line));

    private string AllOutput => string.Join('\n', lines);

    /// <summary>Waits for the first line that starts with the prefix, and returns the rest of that line.</summary>
    public async Task<string> WaitForLineAsync(string prefix)
    {
        // The output is the polled value so that a timeout shows it.
        await Wait.UntilAsync(() => Task.FromResult(AllOutput), _ => FindLine(prefix) is not null || process.HasExited);

        var line = FindLine(prefix);
        if (line is null)
        {
            var exitCode = await WaitForExitAsync();
            throw new InvalidOperationException($"It exited with {exitCode}: {AllOutput}");
        }

        return line[prefix.Length..];
    }

    /// <summary>Waits until the process has ended and its streams have closed, and returns its exit code.</summary>
    public async Task<int> WaitForExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        return process.ExitCode;
    }

    /// <summary>Asks for an orderly stop with SIGTERM, and returns the exit code.</summary>
    public Task<int> TerminateAsync()
    {
        Prerequisites.Run(Prerequisites.Program("kill"), ["-TERM", $"{ProcessId}"]);
        return WaitForExitAsync();
    }

    /// <summary>Ends the process with SIGKILL, so that it flushes nothing and hands back no run.</summary>
    public Task KillAsync()
    {
        process.Kill();
        return WaitForExitAsync();
    }

    private static bool IsStartUpLine(string line) =>
        StartUpPrefixes.Any(prefix => line.StartsWith(prefix, StringComparison.Ordinal));

    private string? FindLine(string prefix) =>
        lines.FirstOrDefault(line => line.StartsWith(prefix, StringComparison.Ordinal));

    private void RecordLine(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            lines.Enqueue(line.Data);
        }
    }
}
