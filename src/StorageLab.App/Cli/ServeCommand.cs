using System.CommandLine;
using StorageLab.App.Hosting;
using StorageLab.Core;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Cli;

internal static class ServeCommand
{
    private const string DefaultUrl = "http://127.0.0.1:5080";
    private const int MostWorkers = 256;
    private const int MostSeconds = 30 * 86_400;
    private const int LeastMegabytes = 50;
    private const string HostName = "run-host";

    /// <summary>What the server starts for its runs.</summary>
    public static Command Host()
    {
        var command = new Command(HostName) { Hidden = true };
        command.SetAction((_, _) => Runs.Isolation.RunHost.ServeAsync());
        return command;
    }

    public static Command AddTo(Command command)
    {
        var urls = new Option<string>("--urls")
        {
            Description = "The address to listen on; several are separated by semicolons.",
            HelpName = "URL",
            DefaultValueFactory = _ => DefaultUrl,
        };
        var data = new DataOption();
        var workers = new Option<int>("--workers") { Description = "How many single runs at once. Sweeps have as many workers again.", HelpName = "N", DefaultValueFactory = _ => new QueueOptions().Workers };
        var seconds = new Option<int>("--run-seconds") { Description = "How long one run may take.", HelpName = "N", DefaultValueFactory = _ => (int)new QueueOptions().RunTime.TotalSeconds };
        var megabytes = new Option<int>("--run-memory-mb") { Description = "How much memory one run may take.", HelpName = "N", DefaultValueFactory = _ => (int)(new QueueOptions().RunBytes / 1_000_000) };
        var json = new Option<bool>("--json-logs") { Description = "Log as lines of JSON, with one for each run." };
        command.Add(urls);
        command.Add(data);
        command.Add(workers);
        command.Add(seconds);
        command.Add(megabytes);
        command.Add(json);
        command.SetAction((parsed, _) => Dashboard.RunAsync(
            parsed.GetRequiredValue(urls),
            data.Folder(parsed),
            parsed.GetValue(json),
            new QueueOptions
            {
                Workers = parsed.GetValue(workers) is >= 0 and <= MostWorkers and var count ? count : throw new InputException($"--workers takes 0 to {MostWorkers}."),
                RunTime = TimeSpan.FromSeconds(parsed.GetValue(seconds) is >= 1 and <= MostSeconds and var time ? time : throw new InputException($"--run-seconds takes 1 to {MostSeconds}.")),
                RunBytes = 1_000_000L * (parsed.GetValue(megabytes) is >= LeastMegabytes and var size ? size : throw new InputException($"--run-memory-mb takes {LeastMegabytes} or more.")),

                // Under `dotnet storagelab.dll` the process is dotnet, which needs to be told the program.
                HostCommand = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" ? [Environment.ProcessPath!, typeof(ServeCommand).Assembly.Location, HostName] : [Environment.ProcessPath!, HostName],
            }));
        return command;
    }
}
