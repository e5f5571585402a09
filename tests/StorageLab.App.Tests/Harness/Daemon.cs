using System.Collections.Concurrent;
using System.Diagnostics;

namespace StorageLab.App.Tests.Harness;

/// <summary>The program in a process that runs until it is stopped, with all that it has printed.</summary>
public sealed class Daemon
{
    public const string Listening = "StorageLab is listening on ";
    public const string Working = "StorageLab is working on ";
    public const string SetUp = "Make the first administrator at ";

    private static readonly string[] Announcements = [Listening, Working, SetUp, "Its data"];

    private readonly ConcurrentQueue<string> log = new();
    private readonly Process process;

    public Daemon(IEnumerable<string> arguments, Dictionary<string, string>? variables = null)
    {
        process = Product.Start(arguments, variables: variables);
        process.OutputDataReceived += Record;
        process.ErrorDataReceived += Record;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public IEnumerable<string> Complaints =>
        log.Where(line => !Announcements.Any(start => line.StartsWith(start, StringComparison.Ordinal)));

    /// <summary>The rest of the first line that starts so.</summary>
    public async Task<string> WhenSaidAsync(string start)
    {
        string? Said() => log.FirstOrDefault(line => line.StartsWith(start, StringComparison.Ordinal));
        await Wait.UntilAsync(
            () => Task.FromResult(string.Join('\n', log)),
            _ => Said() is not null || process.HasExited
        );
        return Said()?[start.Length..]
            ?? throw new InvalidOperationException(
                $"It exited with {await WhenExitedAsync()}: {string.Join('\n', log)}"
            );
    }

    public async Task<int> WhenExitedAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        return process.ExitCode;
    }

    public Task<int> TerminateAsync()
    {
        Prerequisites.Run(Prerequisites.Program("kill"), ["-TERM", $"{Id}"]);
        return WhenExitedAsync();
    }

    /// <summary>SIGKILL: nothing is flushed or handed back.</summary>
    public Task KillAsync()
    {
        process.Kill();
        return WhenExitedAsync();
    }

    private void Record(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            log.Enqueue(line.Data);
        }
    }
}
