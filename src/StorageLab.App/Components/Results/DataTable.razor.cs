using Microsoft.AspNetCore.Components;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Results;

/// <summary>Shows the first rows of a result's table.</summary>
public sealed partial class DataTable
{
    private const int MaxRows = 500;
    private const int RowsInView = 10;

    [Parameter, EditorRequired]
    public required Table Table { get; set; }

    private List<(Column Column, string CssClass)> ListColumns() =>
        [.. Table.Info.Columns.Select(column => (column, ChooseCssClass(column)))];

    private string ChooseCssClass(Column column) => Display.IsNumeric(Table, column) ? "number" : "text";
}
