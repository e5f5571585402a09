using StorageLab.App.Components.Charts;
using StorageLab.App.Components.Common;
using StorageLab.App.Components.Results;
using StorageLab.Core.Results;
using StorageLab.Runs.Model;

namespace StorageLab.App.Export;

/// <summary>What an offline report shows: the same as the page of one run, of a comparison or of a sweep.</summary>
public sealed record ReportContent(
    string Title,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> Remarks,
    IReadOnlyList<Figure> Figures,
    IReadOnlyList<Table> Tables,
    IReadOnlyList<string> Commands
)
{
    public static ReportContent Of(Comparison comparison)
    {
        var runs = comparison.Runs;
        var only = comparison.Runs.Count == 1 ? comparison.Runs[0].Result : null;
        Table Side(string title, IEnumerable<ComparedRow> rows) =>
            Table.Create(
                title,
                [new("name", "Name"), .. runs.Select(run => new Column(run.Run.Id, Display.Label(run.Run)))],
                rows.Select(row =>
                    row.Cells.Select(
                            object? (cell) =>
                                string.Join(
                                    '\n',
                                    new[] { cell.Text, cell.Detail, cell.Change, cell.Verdict }.OfType<string>()
                                )
                        )
                        .Prepend($"{row.Label} ({row.Name})")
                        .ToArray()
                )
            );
        return new(
            runs is [var one]
                ? $"Run {Display.Label(one.Run)}: {one.Run.Experiment}"
                : $"{runs.Count} runs compared with {Display.Label(comparison.Baseline!.Run)}",
            [
                .. runs.Where(run => run.Result is null)
                    .Select(run => $"#{run.Run.Number} has no result: it is {run.Run.Status.Name()}. {run.Run.Error}"),
                .. comparison.Warnings,
            ],
            [
                .. only?.Findings ?? [],
                .. only?.Notes ?? [],
                .. runs.Select(run => $"#{run.Run.Number} was made by StorageLab {run.Run.Version}. {run.Run.Notes}"),
                "Ranges are 95% intervals.",
            ],
            only is null ? comparison.Figures : [.. only.Charts.Select(Figure.Of)],
            [
                Side("Metrics", comparison.Metrics),
                Side("Parameters", comparison.Differing.Concat(comparison.Shared)),
                .. only?.Tables.Keys.Select(only.GetTable) ?? [],
            ],
            [.. runs.Select(run => RepeatCommand.Of(run.Run))]
        );
    }

    public static ReportContent Of(Sweep sweep, SweepView view, Run first) =>
        new(
            Display.Label(sweep),
            view.Warnings,
            [
                $"{sweep.Experiment}, by StorageLab {first.Version}, with at most {Core.Text.NumberText.Count(view.Analysis.Grid.Replications, "seed")} for each variant.",
            ],
            view.Figures,
            [
                view.Analysis.ToTable(view.Baseline),
                Table.Create(
                    "Parameters of the first run",
                    [new("name", "Name"), new("value", "Value")],
                    RunParameters.Of(first, null).Select(parameter => new object?[] { parameter.Name, parameter.Value })
                ),
            ],
            []
        );
}
