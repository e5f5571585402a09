using System.CommandLine;
using System.Text.Json;
using StorageLab.App.Components.Results;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;

namespace StorageLab.App.Cli;

internal static class SweepCommand
{
    public static Command Create()
    {
        var id = new Argument<string>("ID") { Description = "The experiment, as `storagelab experiments` lists it." };
        var set = new Option<string[]>("--set")
        {
            Description = "A value, a list such as 1,2,5, or a range: 1..5, 0.1..0.9:5, 1..1000:4:log.",
            HelpName = "NAME=VALUES",
        };
        var replications = new Option<int>("--replications")
        {
            Description = "Seeds for each variant.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var metric = new Option<string?>("--metric")
        {
            Description = "What the variants are ranked by. The default is the experiment's headline.",
        };
        var goal = new Option<string>("--goal")
        {
            Description = "Which is best. The default suits the metric.",
        }.AcceptOnlyFromAmong("min", "max");
        var workers = new Option<int>("--workers")
        {
            Description = "How many runs at once.",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        };
        var json = new Option<bool>("--json") { Description = "Print the summary and every run's metrics as JSON." };
        var csv = new Option<bool>("--csv") { Description = "Print the summary as CSV." };
        var command = new Command(
            "sweep",
            "Run an experiment over many values and seeds, here and now. The exit code is 1 if a run failed."
        )
        {
            id,
            set,
            replications,
            metric,
            goal,
            workers,
            json,
            csv,
        };
        command.SetAction(parsed =>
        {
            var experiment = ExperimentCatalogue.BuiltIn.Get(parsed.GetRequiredValue(id));
            var assignments = parsed.GetValue(set) ?? [];
            if (
                assignments
                    .CountBy(assignment => assignment.Split('=')[0].Trim())
                    .FirstOrDefault(name => name.Value > 1)
                    .Key is
                { } repeated
            )
            {
                throw new InputException(
                    $"{InputException.Quote(repeated)} is set twice. Give its values in one --set, as a list."
                );
            }

            var plan = SweepPlan.Create(
                experiment,
                RunCommand.Assignments(assignments),
                parsed.GetValue(replications),
                new PathResolver()
            );
            var outcomes = RunAll(
                experiment,
                plan,
                parsed.GetValue(workers) is > 0 and var count
                    ? count
                    : throw new InputException("--workers takes 1 or more.")
            );
            var metrics = outcomes
                .SelectMany(outcome => outcome.Metrics)
                .DistinctBy(pair => pair.Key)
                .OrderBy(pair => !pair.Value.Headline)
                .ToList();
            if (metrics.Count == 0)
            {
                throw new InputException($"Every run failed. {outcomes[0].Error}");
            }

            // A misspelt metric must not cost the runs, so the first stands in, and the exit code tells.
            var asked = parsed.GetValue(metric) ?? metrics[0].Key;
            var (name, first) = metrics.FirstOrDefault(pair => pair.Key == asked, metrics[0]);
            var samples = outcomes
                .Where(it => it.Metrics.GetValueOrDefault(name)?.Value is not null)
                .Select(it => new SweepSample(it.Variant, it.Replication, it.Metrics[name].Value!.Value))
                .ToList();
            var table = new SweepAnalysis(
                plan.Grid,
                name,
                first.Unit,
                samples,
                experiment.Definition.SeeksHighest(name, parsed.GetValue(goal))
            ).ToTable();
            if (parsed.GetValue(json))
            {
                Console.WriteLine(
                    JsonSerializer.Serialize(
                        new
                        {
                            plan.Grid,
                            Metric = name,
                            Summary = table.Rows,
                            Runs = outcomes,
                        },
                        Result.JsonOptions
                    )
                );
            }
            else if (parsed.GetValue(csv))
            {
                Csv.Write(Console.OpenStandardOutput(), table);
            }
            else
            {
                ResultPrinter.Print(table, table.Rows.Count);
            }

            Terminal.Warn(SweepView.Gathered(outcomes.SelectMany(outcome => outcome.Warnings)));
            Terminal.Warn(
                outcomes
                    .Where(outcome => outcome.Error is not null)
                    .Select(outcome => $"A run of {plan.Grid.Describe(outcome.Variant)} failed. {outcome.Error}")
                    .Distinct()
            );
            Terminal.Warn(
                samples.Count == outcomes.Length
                    ? []
                    :
                    [
                        $"Only {samples.Count} of {outcomes.Length} runs have a value of {name}. The means leave out the others.",
                    ]
            );
            return name != asked
                    ? throw new InputException(
                        $"No run has a metric {InputException.Quote(asked)}, so {name} is shown. The metrics are {string.Join(", ", metrics.Select(pair => pair.Key))}."
                    )
                : outcomes.Any(outcome => outcome.Error is not null) ? 1
                : 0;
        });
        return command;
    }

    private static Outcome[] RunAll(IExperiment experiment, SweepPlan plan, int workers)
    {
        var outcomes = new Outcome[plan.Runs.Count];
        var ended = 0;
        var gate = new Lock();
        using var progress = new ProgressLine();
        Parallel.For(0, outcomes.Length, new ParallelOptions { MaxDegreeOfParallelism = workers }, index =>
        {
            var run = plan.Runs[index];
            try
            {
                var result = ExperimentRunner.Run(
                    experiment,
                    ExperimentRunner.Bind(experiment, ParameterText.FromAll(run.Parameters), new PathResolver())
                );
                outcomes[index] = new(
                    run.Variant,
                    run.Replication,
                    run.Parameters,
                    result.Metrics,
                    result.Warnings,
                    null
                );
            }
            catch (InputException fault)
            {
                outcomes[index] = new(run.Variant, run.Replication, run.Parameters, [], [], fault.Message);
            }

            lock (gate)
            {
                progress.Report(
                    new RunProgress((double)++ended / outcomes.Length, $"{ended} of {outcomes.Length} runs")
                );
            }
        });
        return outcomes;
    }

    private sealed record Outcome(
        int Variant,
        int Replication,
        System.Text.Json.Nodes.JsonObject Parameters,
        OrderedDictionary<string, Metric> Metrics,
        IReadOnlyList<string> Warnings,
        string? Error
    );
}
