using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Plotly.Blazor;
using StorageLab.App.Components.Common;
using StorageLab.Core.Results;

namespace StorageLab.App.Components.Charts;

/// <summary>Draws a figure as the page's address says. The zoom is part of that, so new data never resets it.</summary>
public sealed partial class ChartCard(NavigationManager navigation) : IDisposable
{
    private ChartView view = new();
    private Figure? source;
    private Figure shown = new([]);
    private IList<ITrace> traces = [];
    private Plotly.Blazor.Layout layout = new();
    private Config config = new();
    private PlotlyChart? chart;
    private bool mustRedraw;

    [Parameter, EditorRequired]
    public required Figure Figure { get; set; }

    private string QueryName => $"chart.{Figure.Key}";

    public void Dispose() => navigation.LocationChanged -= Follow;

    protected override void OnInitialized() => navigation.LocationChanged += Follow;

    protected override void OnParametersSet() => Refresh();

    protected override Task OnAfterRenderAsync(bool firstRender)
    {
        var redraws = mustRedraw && !firstRender;
        mustRedraw = false;
        return redraws ? chart!.React() : Task.CompletedTask;
    }

    private static AxisScale? Other(Axis now, Axis original) =>
        now.Scale != original.Scale ? null
        : now.Scale == AxisScale.Log ? AxisScale.Linear
        : AxisScale.Log;

    private void Follow(object? sender, LocationChangedEventArgs args)
    {
        Refresh();
        StateHasChanged();
    }

    private void Refresh()
    {
        var asked = new ChartView().With(
            QueryHelpers.ParseQuery(new Uri(navigation.Uri).Query).GetValueOrDefault(QueryName)
        );
        if (asked == view && source?.Layers.SequenceEqual(Figure.Layers) == true)
        {
            return;
        }

        // A plot that has just come back from the table draws itself.
        mustRedraw = source is not null && !view.ShowsData && !asked.ShowsData;
        (view, source, shown) = (asked, Figure, asked.Apply(Figure));
        (traces, layout, config) = (
            PlotlyTraces.Of(shown, view),
            PlotlyLayout.Of(shown, view),
            PlotlyLayout.ConfigOf(shown)
        );
    }

    private void Go(ChartView next, bool replaces = false) => navigation.Set(QueryName, next.ToText(), replaces);
}
