using System.Text.Json.Nodes;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;

namespace StorageLab.App;

/// <summary>How values read, the same on a page and in a terminal.</summary>
internal static class Display
{
    public static string WithUnit(string value, string? unit) =>
        string.IsNullOrEmpty(unit) || value == NumberText.Missing ? value
        : unit == "%" ? $"{value}%"
        : $"{value} {Unit(unit)}";

    /// <summary>After a number, "1/s" would read as more digits.</summary>
    public static string Unit(string unit) => unit == "1/s" ? "/s" : unit;

    public static string Titled(string title, string unit) => unit is "" or "category" ? title : $"{title} ({unit})";

    public static string Value(Metric metric) => WithUnit(NumberText.Plain(metric.Value), metric.Unit);

    /// <summary>A number, a space and a unit, short enough to be shown large.</summary>
    public static string Headline(Metric metric) =>
        metric switch
        {
            { Value: null } => NumberText.Missing,
            { Value: { } bytes, Unit: "bytes" } => NumberText.Bytes(bytes),
            _ => $"{NumberText.Plain(metric.Value, digits: 4)} {Unit(metric.Unit)}",
        };

    public static string? Interval(Metric metric) =>
        (metric.Low, metric.High) switch
        {
            ({ } low, { } high) => $"{NumberText.Plain(low, digits: 4)} to {NumberText.Plain(high, digits: 4)}",
            ({ } low, null) => $"above {NumberText.Plain(low)}",
            _ => null,
        };

    public static string Cell(JsonObject row, Column column) =>
        row[column.Name] is { } cell && Table.Number(cell) is null
            ? cell.GetValue<string>()
            : NumberText.Plain(Table.Number(row[column.Name]), column.Digits ?? NumberText.UsualDigits);

    public static bool IsNumeric(Table table, Column column) =>
        table.Rows.All(row => row[column.Name] is null || Table.Number(row[column.Name]) is not null);

    public static string Label(Run run) => run.Name is null ? $"#{run.Number}" : $"#{run.Number} {run.Name}";

    public static string Label(Sweep sweep) => $"Sweep {sweep.Number}: {sweep.Name ?? sweep.Experiment}";

    public static string Progress(Runs.Sweeps.SweepProgress it) =>
        string.Join(
            ", ",
            new (int Count, string State)[]
            {
                (it.Reused, "of them reused"),
                (it.Running, "running"),
                (it.Failed, "failed"),
                (it.Cancelled, "cancelled"),
            }
                .Where(part => part.Count > 0)
                .Select(part => $"{part.Count} {part.State}")
                .Prepend($"{it.Succeeded} of {NumberText.Count(it.Total, "run")} succeeded")
        );
}
