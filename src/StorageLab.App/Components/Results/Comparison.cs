using StorageLab.App.Components.Charts;

namespace StorageLab.App.Components.Results;

/// <summary>Runs set side by side. The baseline is the first, unless another is named.</summary>
public sealed class Comparison
{
    public const int MaxRuns = 20;
    public const string VersionsDiffer = "These runs were made by different versions of StorageLab.";

    public Comparison(IReadOnlyList<ComparedRun> runs, string? baselineId = null, bool setsChartsApart = false)
    {
        Runs = runs;
        Baseline = runs.FirstOrDefault(compared => compared.Run.Id == baselineId) ?? runs.ElementAtOrDefault(0);
        Colours = Palette.ForRuns([.. runs.Select(compared => compared.Run.Number)]);
        (DifferingParameters, CommonParameters) = ParameterComparison.CreateRows(runs);

        // Runs of one experiment show every metric and chart. Runs of several show those that experiments share.
        var mixesExperiments = runs.DistinctBy(compared => compared.Run.Experiment).Count() > 1;
        Metrics = MetricComparison.CreateRows(runs, Baseline, sharedOnly: mixesExperiments);
        Figures = ChartComparison.CreateFigures(runs, Colours, sharedOnly: mixesExperiments, setsChartsApart);
    }

    public IReadOnlyList<ComparedRun> Runs { get; }

    /// <summary>The run that changes are measured against. It is null only if there are no runs.</summary>
    public ComparedRun? Baseline { get; }

    /// <summary>The colour of each run, in the order of <see cref="Runs"/>.</summary>
    public IReadOnlyList<string> Colours { get; }

    public IReadOnlyList<ComparedRow> DifferingParameters { get; }

    public IReadOnlyList<ComparedRow> CommonParameters { get; }

    public IReadOnlyList<ComparedRow> Metrics { get; }

    public IReadOnlyList<Figure> Figures { get; }

    /// <summary>Lists each warning once, with the runs that have it.</summary>
    public List<string> ListWarnings()
    {
        var warnings = Runs.SelectMany(ListRunWarnings)
            .GroupBy(warning => warning.Text, warning => $"#{warning.RunNumber}")
            .Select(runNumbers => $"{string.Join(", ", runNumbers)}: {runNumbers.Key}")
            .ToList();

        var versions = Runs.Select(compared => compared.Run.Version).OfType<string>().Distinct();
        if (versions.Count() > 1)
        {
            warnings.Add(VersionsDiffer);
        }

        return warnings;
    }

    private static IEnumerable<(long RunNumber, string Text)> ListRunWarnings(ComparedRun compared) =>
        compared.Result?.Warnings.Select(text => (compared.Run.Number, text)) ?? [];
}
