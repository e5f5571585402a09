using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Common;
using StorageLab.Core.Sweeps;

namespace StorageLab.App.Components.Results;

/// <summary>Chooses a sweep's metric, goal and axes, by setting the query that <see cref="SweepView"/> reads.</summary>
public sealed partial class SweepControls(NavigationManager navigation)
{
    private static readonly (string, string)[] GoalOptions = [("min", "the lowest"), ("max", "the highest")];

    [Parameter, EditorRequired]
    public required SweepView View { get; set; }

    private IReadOnlyList<SweepAxis> Axes => View.Analysis.Grid.Axes;

    private IEnumerable<(string, string)> XAxisOptions => PickerOptions.FromValues(Axes.Select(axis => axis.Name));

    private IEnumerable<(string, string)> ListGroupOptions()
    {
        var names = Axes.Where(axis => axis != View.XAxis).Select(axis => axis.Name);
        return PickerOptions.FromValues(names.Append(SweepView.NoGroup));
    }

    // The goal that was chosen for one metric may not suit another.
    private void ChangeMetric(string metric) => navigation.SetQuery(("metric", metric), ("goal", null));
}
