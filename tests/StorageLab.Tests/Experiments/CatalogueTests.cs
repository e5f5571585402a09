using System.Globalization;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Experiments;

namespace StorageLab.Tests.Experiments;

/// <summary>What every experiment promises. A new one is covered as soon as its file exists.</summary>
public sealed class CatalogueTests
{
    public static TheoryData<string> Ids =>
        [.. ExperimentCatalogue.BuiltIn.All.Select(experiment => experiment.Definition.Id)];

    [Theory]
    [MemberData(nameof(Ids))]
    public void It_runs_on_its_defaults_and_labels_what_it_shows(string id)
    {
        var result = Lab.Run(id, Required(id));
        Assert.Contains(result.Metrics.Values, metric => metric is { Headline: true, Value: not null });
        Assert.NotEmpty(result.Charts);
        Assert.All(ExperimentCatalogue.BuiltIn.Get(id).Definition.HigherIsBetter, ending =>
            Assert.Contains(result.Metrics.Keys, name => name.EndsWith(ending, StringComparison.Ordinal))
        );
        Assert.All(result.Charts.SelectMany(chart => new[] { chart.X, chart.Y }), axis =>
            Assert.True(axis.Title.Length > 0 && axis.Unit.Length > 0)
        );
        Assert.All(result.Charts.SelectMany(chart => chart.Series), series =>
            Assert.Equal(series.X.Count, series.Y.Count)
        );
        Assert.All(result.Metrics.Keys.Concat(result.Tables.Keys), name => Assert.Matches("^[a-z][a-z0-9_]*$", name));
        Assert.Equal(
            result.Parameters.Any(pair =>
                ParameterText.From(pair.Value).StartsWith("sample-", StringComparison.Ordinal)
            ),
            result.Warnings.Any(w => w.Contains("synthetic sample"))
        );
        Assert.Empty(
            result.Files.Select(file => file.Name).Intersect(result.Tables.Keys.Select(name => $"{name}.csv"))
        );
        Assert.Equal(result.ToJson(), Result.FromJson(result.ToJson()).ToJson());
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Its_recorded_parameters_give_the_same_result_again_in_any_locale(string id)
    {
        var first = Lab.Run(id, Required(id));
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            odd.NumberFormat.NumberDecimalSeparator,
            odd.NumberFormat.NumberGroupSeparator,
            odd.NumberFormat.NegativeSign
        ) = (",", ".", "−");
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(
                first.ToJson(),
                Lab.Run(id, [.. ParameterText.FromAll(first.Parameters).Select(pair => $"{pair.Key}={pair.Value}")])
                    .ToJson()
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Its_parameters_are_well_declared_and_its_examples_run(string id)
    {
        var definition = ExperimentCatalogue.BuiltIn.Get(id).Definition;
        var names = definition.Parameters.Select(parameter => parameter.Name).ToList();
        Assert.Distinct(names);
        Assert.All(definition.Parameters, (parameter, index) =>
        {
            Assert.Matches("^[a-z][a-z0-9_]*$", parameter.Name);
            Assert.NotEmpty(parameter.Help);
            Assert.True(parameter.When is null || names[..index].Contains(parameter.When.Parameter));
        });
        Assert.All(definition.Examples, example =>
            Assert.NotEmpty(Lab.Run(id, [.. example.Parameters.Select(pair => $"{pair.Key}={pair.Value}")]).Charts)
        );
    }

    // No sample is a measurement, so validation has no default trace. Smaller workloads save time.
    private static string[] Required(string id) =>
        id switch
        {
            "drive-validation" => ["trace=sample-workstation", "drive=exos-x24"],
            "lfs-write-cost" => ["segments=256"],
            "zone-fill" => ["runs=2", "file_mb=20", "step_mb=100"],
            "ext2-allocation" => ["files=200", "volume_gb=0.1"],
            "journal" => ["transactions=300", "branches=1", "journal_mib=1", "max_skip_kib=64", "probes=1"],
            "fs-throughput" => ["file_mb=0.5", "aged_fullness=0.05"],
            _ => [],
        };
}
