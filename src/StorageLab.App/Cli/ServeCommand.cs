using System.CommandLine;
using StorageLab.App.Hosting;
using StorageLab.Core;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Cli;

internal static class ServeCommand
{
    private const string DefaultUrl = "http://127.0.0.1:5080";
    private const int MostWorkers = 256;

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
        command.Add(urls);
        command.Add(data);
        command.Add(workers);
        command.SetAction((parsed, _) => Dashboard.RunAsync(
            parsed.GetRequiredValue(urls),
            data.Folder(parsed),
            new QueueOptions
            {
                Workers = parsed.GetValue(workers) is >= 0 and <= MostWorkers and var count ? count : throw new InputException($"--workers takes 0 to {MostWorkers}."),
            }));
        return command;
    }
}
