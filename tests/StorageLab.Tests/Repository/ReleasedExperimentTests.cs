using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Tests.Experiments;

namespace StorageLab.Tests.Repository;

public sealed class ReleasedExperimentTests
{
    private static IEnumerable<ExperimentDefinition> Definitions =>
        ExperimentCatalogue.BuiltIn.All.Select(experiment => experiment.Definition);

    [Fact]
    public void Every_released_parameter_keeps_its_type_and_its_choices()
    {
        var current = new List<string>();
        foreach (var definition in Definitions)
        {
            foreach (var parameter in definition.Parameters)
            {
                var name = $"{definition.Id} {parameter.Name}";
                current.Add($"{name} {parameter.Kind}");
                current.AddRange(parameter.Choices.Select(choice => $"{name}={choice.Value}"));
            }
        }

        Released.AssertKept(Released.ReadLines("parameters.txt").SelectMany(ExpandList), current);
    }

    [Fact]
    public void Every_released_metric_is_declared_with_its_unit()
    {
        var current = new List<string>();
        foreach (var definition in Definitions)
        {
            current.AddRange(definition.Metrics.Select(metric => $"{definition.Id} {metric.Name} [{metric.Unit}]"));
        }

        Released.AssertKept(Released.ReadLines("metrics.txt"), current);
    }

    [Fact]
    public void A_run_still_reports_its_released_metrics_table_columns_and_files()
    {
        var current = new List<string>();
        foreach (var id in Definitions.Select(definition => definition.Id))
        {
            var result = SmallRuns.Get(id);
            current.AddRange(result.Metrics.Keys.Select(name => $"{id} metrics={name}"));
            current.AddRange(result.Files.Select(file => $"{id} files={file.Name}"));
            foreach (var (name, table) in result.TableInfo)
            {
                current.AddRange(table.Columns.Select(column => $"{id} tables.{name}={column.Name}"));
            }
        }

        Released.AssertKept(Released.ReadLines("results.txt").SelectMany(ExpandList), current);
    }

    /// <summary>Turns "NAME=a,b" into "NAME=a" and "NAME=b", and leaves any other line as it is.</summary>
    private static IEnumerable<string> ExpandList(string line)
    {
        if (line.Split('=') is not [var name, var values])
        {
            return [line];
        }

        return values.Split(',').Select(value => $"{name}={value}");
    }
}
