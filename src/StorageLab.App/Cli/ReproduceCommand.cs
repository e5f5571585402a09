using System.CommandLine;
using StorageLab.Experiments.Reproductions;

namespace StorageLab.App.Cli;

internal sealed class ReproduceCommand : Command
{
    public ReproduceCommand()
        : base("reproduce", "Check the five papers' claims, and print the tables as Markdown.")
    {
        SetAction(_ => Execute());
    }

    private static void Execute() => Console.Write(ReproductionReport.Markdown());
}
