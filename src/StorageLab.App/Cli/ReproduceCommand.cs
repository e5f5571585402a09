using System.CommandLine;
using StorageLab.Experiments.Reproductions;

namespace StorageLab.App.Cli;

internal static class ReproduceCommand
{
    public static Command Create()
    {
        var command = new Command("reproduce", "Check the five papers' claims, and print the tables as Markdown.");
        command.SetAction(_ => Console.Write(ReproductionReport.Markdown()));
        return command;
    }
}
