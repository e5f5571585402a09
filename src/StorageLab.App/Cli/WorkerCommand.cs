using System.CommandLine;
using StorageLab.App.Hosting;

namespace StorageLab.App.Cli;

internal sealed class WorkerCommand : Command
{
    private readonly DataOptions data;
    private readonly WorkOptions work;
    private readonly Option<string> healthUrl = new("--health-url")
    {
        Description = "An address at which to answer /healthz, and nothing else.",
        HelpName = "URL",
    };

    public WorkerCommand()
        : base("worker", "Work through a dashboard's queue, and serve no pages.")
    {
        data = new DataOptions(this);
        work = new WorkOptions(this);
        Add(healthUrl);
        SetAction((parsed, _) => ExecuteAsync(parsed));
    }

    private Task ExecuteAsync(ParseResult parsed)
    {
        var healthAddresses = parsed.GetValue(healthUrl) is { } url ? ListenAddresses.Parse(url, healthUrl.Name) : null;
        var folder = data.ReadFolder(parsed);
        var queue = work.ReadQueueOptions(parsed, isDashboard: false);
        return WorkerHost.RunAsync(healthAddresses, folder, work.LogsJson(parsed), queue);
    }
}
