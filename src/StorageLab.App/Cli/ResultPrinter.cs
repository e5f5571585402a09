using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.App.Cli;

internal static class ResultPrinter
{
    private const int MaxRows = 30;

    public static void Print(ExperimentDefinition experiment, Result result)
    {
        Console.WriteLine(experiment.Title);
        Terminal.Table(
            [("Metric", false), ("Value", true), ("Unit", false), ("95% interval", false)],
            result.Metrics.Select(metric =>
                new[]
                {
                    metric.Key,
                    NumberText.Plain(metric.Value.Value),
                    metric.Value.Unit,
                    Display.Interval(metric.Value) ?? "",
                }
            )
        );

        foreach (var table in result.Tables.Keys.Select(result.GetTable))
        {
            Print(table, MaxRows);
        }

        foreach (
            var line in result
                .Findings.Concat(result.Notes.Select(note => $"Note: {note}"))
                .Concat(result.Warnings.Select(warning => $"Warning: {warning}"))
        )
        {
            Console.WriteLine(Terminal.Printable(line));
        }
    }

    public static void Print(Table table, int mostRows)
    {
        Console.WriteLine(
            table.Rows.Count > mostRows
                ? $"{table.Info.Title}: the first {mostRows} of {table.Rows.Count} rows (--out saves all)"
                : table.Info.Title
        );
        Terminal.Table(
            table.Info.Columns.Select(column => (column.Name, Display.IsNumeric(table, column))),
            table.Rows.Take(mostRows).Select(row => table.Info.Columns.Select(column => Display.Cell(row, column)))
        );
    }
}
