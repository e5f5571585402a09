using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.App.Components.Results;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Components.Pages;

public sealed partial class SweepPage(
    CurrentUser currentUser,
    VisibleRuns visible,
    SweepStore store,
    SweepDispatcher dispatcher,
    NavigationManager navigation
)
{
    private readonly Attempt attempt = new();
    private Sweep? sweep;
    private SweepProgress? progress;
    private List<SweepMember> members = [];
    private SweepView? view;
    private (string, SweepProgress?, string) loaded;

    [Parameter]
    public required string Id { get; set; }

    /// <summary>A parameter from the query has the page loaded at any change of address. <see cref="SweepView"/> reads the others.</summary>
    [SupplyParameterFromQuery]
    public string? Goal { get; set; }

    protected override bool IsLive => progress?.Status is RunStatus.Queued or RunStatus.Running;

    protected override void Load()
    {
        sweep = sweep?.Id == Id ? sweep : visible.FindSweep(Id);
        var latest = sweep is null ? null : store.Progress(sweep);
        var query = QueryHelpers
            .ParseQuery(new Uri(navigation.Uri).Query)
            .Where(pair => !pair.Key.StartsWith("chart.", StringComparison.Ordinal))
            .ToDictionary(pair => pair.Key, pair => $"{pair.Value}");
        var wanted = (Id, latest, string.Join('&', query));
        if (sweep is not null && loaded != wanted)
        {
            members = store.Members(sweep);
            view = SweepView.Of(store, sweep, members, query);
            loaded = wanted;
        }

        // Last, so that a page which lost the database half way is still live, and loads again.
        progress = latest;
    }

    private static IEnumerable<(string, string)> Plain(IEnumerable<string> values) =>
        values.Select(value => (value, value));

    private void Act(Func<Sweep, int> act) =>
        attempt.Try(() =>
        {
            act(sweep!);
            loaded = default;
            Load();
        });
}
