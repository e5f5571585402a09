using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Charts;

namespace StorageLab.App.Export;

/// <summary>A report as one HTML file. It carries its styles and Plotly within it, so it opens offline.</summary>
public sealed partial class Report
{
    private const string DrawFiguresScript =
        "for (const plot of document.querySelectorAll('[data-figure]')) "
        + "Plotly.newPlot(plot, JSON.parse(plot.dataset.figure));";

    private static readonly JsonSerializerOptions JsonOptions = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    [Parameter, EditorRequired]
    public required ReportContent Content { get; set; }

    /// <summary>The source text of plotly.js.</summary>
    [Parameter, EditorRequired]
    public required string Plotly { get; set; }

    private MarkupString Script => new($"<script>{Plotly}\n;{DrawFiguresScript}</script>");

    private static string ToJson(Figure figure)
    {
        var view = new ChartView();
        var plot = new
        {
            // As objects, the traces are written with the properties of their own types, and not just the interface's.
            data = PlotlyTraces.Create(figure, view).Cast<object>(),
            layout = PlotlyLayout.Create(figure, view),
            config = PlotlyLayout.CreateConfig(figure),
        };
        return JsonSerializer.Serialize(plot, JsonOptions);
    }
}
