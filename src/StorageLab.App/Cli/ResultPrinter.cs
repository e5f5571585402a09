using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.App.Cli;

/// <summary>Prints a result for a person at a terminal.</summary>
internal static class ResultPrinter
{
    private const int MaxRows = 30;

    public static void Print(ExperimentDefinition experiment, Result result)
    {
        Console.WriteLine(experiment.Title);
        PrintMetrics(result);
        foreach (var name in result.Tables.Keys)
        {
            PrintTable(result.GetTable(name), MaxRows);
        }

        PrintLines("", result.Findings);
        PrintLines("Note: ", result.Notes);
        PrintLines("Warning: ", result.Warnings);
    }

    public static void PrintTable(Table table, int maxRows)
    {
        var heading =
            table.Rows.Count > maxRows
                ? $"{table.Info.Title}: the first {maxRows} of {table.Rows.Count} rows (--out saves all)"
                : table.Info.Title;
        Console.WriteLine(heading);

        var columns = table.Info.Columns;
        var headers = columns.Select(column => new TerminalColumn(column.Name, Display.IsNumeric(table, column)));
        var rows = new List<IEnumerable<string>>();
        foreach (var row in table.Rows.Take(maxRows))
        {
            rows.Add(columns.Select(column => Display.Cell(row, column)));
        }

        Terminal.PrintTable(headers, rows);
    }

    private static void PrintMetrics(Result result)
    {
        var rows = new List<string[]>();
        foreach (var (name, metric) in result.Metrics)
        {
            rows.Add([name, NumberText.Plain(metric.Value), metric.Unit, Display.Interval(metric) ?? ""]);
        }

        Terminal.PrintTable([new("Metric"), new("Value", IsNumeric: true), new("Unit"), new("95% interval")], rows);
    }

    private static void PrintLines(string prefix, IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Terminal.PrintLine(prefix + line);
        }
    }
}
