using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;

namespace StorageLab.App.Components.Common;

/// <summary>
/// Links to the exports of some runs or of a sweep. The links carry the page's query, so the menu is rendered again
/// whenever the address changes.
/// </summary>
public sealed partial class ExportMenu(NavigationManager navigation) : IDisposable
{
    [Parameter]
    public IEnumerable<string> RunIds { get; set; } = [];

    [Parameter]
    public string? SweepId { get; set; }

    public void Dispose() => navigation.LocationChanged -= OnLocationChanged;

    protected override void OnInitialized() => navigation.LocationChanged += OnLocationChanged;

    private string BuildLink(string format) => Links.Export(format, RunIds, SweepId, new Uri(navigation.Uri).Query);

    private void OnLocationChanged(object? sender, LocationChangedEventArgs args) => StateHasChanged();
}
