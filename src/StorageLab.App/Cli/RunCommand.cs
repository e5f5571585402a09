using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;

namespace StorageLab.App.Cli;

internal static class RunCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "The experiment, as `storagelab experiments` lists it." };
        var set = new Option<string[]>("--set")
        {
            Description = "A parameter's value; repeat it for each. Lists are comma-separated.",
            HelpName = "NAME=VALUE",
        };
        var json = new Option<bool>("--json") { Description = "Print the result as JSON, and nothing else." };
        var output = new Option<string?>("--out")
        {
            Description = "A folder for result.json, a CSV of each table, and the result's files.",
            HelpName = "DIR",
        };
        var command = new Command("run", "Run an experiment here and now, with no server and no database.")
        {
            id,
            set,
            json,
            output,
        };
        command.SetAction(parsed =>
        {
            var experiment = ExperimentCatalogue.BuiltIn.Get(parsed.GetRequiredValue(id));
            var arguments = ExperimentRunner.Bind(
                experiment,
                Assignments(parsed.GetValue(set) ?? []),
                new PathResolver()
            );

            // The folder is made first, so that a wrong path does not cost a long run.
            var folder = parsed.GetValue(output);
            InFolder(folder, path => Directory.CreateDirectory(path));
            Result result;
            using (var progress = new ProgressLine())
            {
                result = ExperimentRunner.Run(experiment, arguments, progress.Report);
                InFolder(folder, path => Save(result, path));
            }

            if (parsed.GetValue(json))
            {
                Console.WriteLine(result.ToJson());
            }
            else
            {
                ResultPrinter.Print(experiment.Definition, result);
            }
        });
        return command;
    }

    public static Dictionary<string, string> Assignments(string[] assignments)
    {
        var given = new Dictionary<string, string>();
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw new InputException($"--set takes NAME=VALUE, not {InputException.Quote(assignment)}.");
            }

            // As with most programs' options, the last one wins, so a script can append to a common list.
            given[name.Trim()] = value;
        }

        return given;
    }

    private static void InFolder(string? folder, Action<string> write)
    {
        try
        {
            if (folder is not null)
            {
                write(folder);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"--out {InputException.Quote(folder!)} cannot be written: {cause.Message}",
                cause
            );
        }
    }

    private static void Save(Result result, string folder)
    {
        File.WriteAllText(Path.Combine(folder, "result.json"), result.ToJson());
        foreach (
            var file in result.Files.Concat(
                result.Tables.Keys.Select(name => new ResultFile($"{name}.csv", "")
                {
                    Write = stream => Csv.Write(stream, result.GetTable(name)),
                })
            )
        )
        {
            file.SaveIn(folder);
        }
    }
}
