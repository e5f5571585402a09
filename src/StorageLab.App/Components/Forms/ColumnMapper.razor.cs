using System.Text;
using Microsoft.AspNetCore.Components;
using StorageLab.Core.Text;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;
using StorageLab.Traces;

namespace StorageLab.App.Components.Forms;

/// <summary>Lets the user name the columns of a table of unknown shape, and shows at once how it then reads.</summary>
public sealed partial class ColumnMapper(DatasetStore datasets)
{
    private const string LeftOut = "-";
    private const int MaxColumns = 30;

    private static readonly TimeUnit[] Units =
    [
        TimeUnit.Second,
        TimeUnit.Millisecond,
        TimeUnit.Microsecond,
        TimeUnit.Tick,
        TimeUnit.Nanosecond,
    ];

    private static readonly (string Name, string Label)[] Roles =
    [
        (LeftOut, "Leave out"),
        .. Units.Select(unit => ($"time_{unit.Id}", $"Time, {unit.Name}")),
        ("time", "Time, as a clock shows it"),
        ("date", "Date"),
        ("op", "Operation"),
        ("is_write", "Operation, 1 is a write"),
        ("is_read", "Operation, 1 is a read"),
        ("offset", "Offset, bytes"),
        ("offset_sectors", "Offset, sectors"),
        ("size", "Size, bytes"),
        ("size_sectors", "Size, sectors"),
        ("size_kib", "Size, KiB"),
        ("device", "Device"),
        ("file", "File"),
        .. Units.Select(unit => ($"response_{unit.Id}", $"Response, {unit.Name}")),
    ];

    private List<string[]> rows = [];
    private string[] names = [];
    private DatasetPreview? trial;

    [Parameter]
    [EditorRequired]
    public required Dataset Dataset { get; set; }

    [Parameter]
    [EditorRequired]
    public required IReadOnlyList<string> Lines { get; set; }

    [Parameter]
    public EventCallback OnSaved { get; set; }

    private string Columns => string.Join(',', names);

    // Titles stand at the top, so the last line tells the delimiter best.
    protected override void OnInitialized()
    {
        var delimiter = Row.Delimiters.FirstOrDefault(
            candidate => Row.Split(Encoding.UTF8.GetBytes(Lines[^1]), candidate).Length > 1,
            ','
        );
        rows = [.. Lines.Select(line => Row.Split(Encoding.UTF8.GetBytes(line), delimiter))];
        var saved = Dataset.Columns?.Split(',') ?? [];
        names =
        [
            .. Enumerable
                .Range(0, Math.Clamp(rows[^1].Length, 1, MaxColumns))
                .Select(column => saved.ElementAtOrDefault(column) ?? LeftOut),
        ];
    }

    private static string LabelOf(string? name) => Array.Find(Roles, role => role.Name == name).Label ?? name ?? "";

    private void Choose(int column, string name)
    {
        names[column] = name;
        trial = datasets.TryColumns(Dataset, Columns);
    }

    private async Task SaveAsync(string? columns)
    {
        trial = null;
        await Task.Run(() => datasets.SaveColumns(Dataset, columns));
        await OnSaved.InvokeAsync();
    }
}
