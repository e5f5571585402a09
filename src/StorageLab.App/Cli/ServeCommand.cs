using System.CommandLine;
using StorageLab.App.Hosting;

namespace StorageLab.App.Cli;

/// <summary>
/// The options and handler that serve the dashboard. They are attached to two commands, since the program does the same
/// without a command as it does for serve.
/// </summary>
internal sealed class ServeCommand
{
    public const string DefaultUrl = "http://127.0.0.1:5080";

    private readonly Option<string> urls = new("--urls")
    {
        Description = "The address to listen on; several are separated by semicolons.",
        HelpName = "URL",
        DefaultValueFactory = _ => DefaultUrl,
    };
    private readonly DataOptions data;
    private readonly WorkOptions work;
    private readonly AccessArguments access;

    private ServeCommand(Command command)
    {
        command.Add(urls);
        data = new DataOptions(command);
        work = new WorkOptions(command);
        access = new AccessArguments(command);
    }

    public static Command Create()
    {
        var command = new Command("serve", "Serve the dashboard and work through its queue.");
        AttachTo(command);
        return command;
    }

    public static void AttachTo(Command command)
    {
        var serve = new ServeCommand(command);
        command.SetAction((parsed, _) => serve.ExecuteAsync(parsed));
    }

    private Task ExecuteAsync(ParseResult parsed)
    {
        var addresses = ListenAddresses.Parse(parsed.GetRequiredValue(urls));
        var settings = new DashboardSettings(
            addresses,
            access.Read(parsed, addresses),
            data.ReadFolder(parsed),
            work.LogsJson(parsed),
            work.ReadQueueOptions(parsed, isDashboard: true)
        );
        return Dashboard.RunAsync(settings);
    }
}
