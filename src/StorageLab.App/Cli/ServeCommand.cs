using System.CommandLine;
using StorageLab.App.Hosting;

namespace StorageLab.App.Cli;

internal static class ServeCommand
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    public static Command AddTo(Command command)
    {
        var urls = new Option<string>("--urls")
        {
            Description = "The address to listen on; several are separated by semicolons.",
            HelpName = "URL",
            DefaultValueFactory = _ => DefaultUrl,
        };
        command.Add(urls);
        var data = new DataOptions(command);
        var work = new WorkOptions(command);
        var access = new AccessArguments(command);
        command.SetAction(
            (parsed, _) =>
            {
                var addresses = ListenAddresses.Parse(parsed.GetRequiredValue(urls));
                return Dashboard.RunAsync(
                    addresses,
                    access.Read(parsed, addresses),
                    data.Folder(parsed),
                    work.LogsJson(parsed),
                    work.Queue(parsed, isDashboard: true)
                );
            }
        );
        return command;
    }

    public static Command Worker()
    {
        var command = new Command("worker", "Work through a dashboard's queue, and serve no pages.");
        var data = new DataOptions(command);
        var work = new WorkOptions(command);
        var health = new Option<string>("--health-url")
        {
            Description = "An address at which to answer /healthz, and nothing else.",
            HelpName = "URL",
        };
        command.Add(health);
        command.SetAction(
            (parsed, _) =>
                WorkerHost.RunAsync(
                    parsed.GetValue(health) is { } url ? ListenAddresses.Parse(url, health.Name) : null,
                    data.Folder(parsed),
                    work.LogsJson(parsed),
                    work.Queue(parsed, isDashboard: false)
                )
        );
        return command;
    }
}
