using System.CommandLine;
using StorageLab.Core;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Cli;

/// <summary>The options of a process that makes runs.</summary>
internal sealed class WorkOptions
{
    private const int MaxWorkers = 256;
    private const int MaxSeconds = 30 * 86_400;
    private const int MinMegabytes = 50;
    private const string HostName = "run-host";

    private readonly Option<int> workers = new("--workers")
    {
        Description = "How many single runs at once. Sweeps have as many workers again.",
        HelpName = "N",
        DefaultValueFactory = _ => new QueueOptions().Workers,
    };
    private readonly Option<int> seconds = new("--run-seconds")
    {
        Description = "How long one run may take.",
        HelpName = "N",
        DefaultValueFactory = _ => (int)new QueueOptions().RunTime.TotalSeconds,
    };
    private readonly Option<int> megabytes = new("--run-memory-mb")
    {
        Description = "How much memory one run may take.",
        HelpName = "N",
        DefaultValueFactory = _ => (int)(new QueueOptions().RunBytes / 1_000_000),
    };
    private readonly Option<bool> json = new("--json-logs")
    {
        Description = "Log as lines of JSON, with one for each run.",
    };

    public WorkOptions(Command command) => Array.ForEach<Option>([workers, seconds, megabytes, json], command.Add);

    /// <summary>What such a process starts for its runs.</summary>
    public static Command Host()
    {
        var command = new Command(HostName) { Hidden = true };
        command.SetAction((_, _) => Runs.Isolation.RunHost.ServeAsync());
        return command;
    }

    public bool LogsJson(ParseResult parsed) => parsed.GetValue(json);

    public QueueOptions Queue(ParseResult parsed, bool isDashboard)
    {
        var count = parsed.GetValue(workers);
        var least = isDashboard ? 0 : 1;
        return new QueueOptions
        {
            IsDashboard = isDashboard,
            Workers =
                count >= least && count <= MaxWorkers
                    ? count
                    : throw new InputException($"--workers takes {least} to {MaxWorkers}."),
            RunTime = TimeSpan.FromSeconds(
                parsed.GetValue(seconds) is >= 1 and <= MaxSeconds and var time
                    ? time
                    : throw new InputException($"--run-seconds takes 1 to {MaxSeconds}.")
            ),
            RunBytes =
                1_000_000L
                * (
                    parsed.GetValue(megabytes) is >= MinMegabytes and var size
                        ? size
                        : throw new InputException($"--run-memory-mb takes {MinMegabytes} or more.")
                ),

            // Under `dotnet storagelab.dll` the process is dotnet, which needs to be told the program.
            HostCommand =
                Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                    ? [Environment.ProcessPath!, typeof(WorkOptions).Assembly.Location, HostName]
                    : [Environment.ProcessPath!, HostName],
        };
    }
}
