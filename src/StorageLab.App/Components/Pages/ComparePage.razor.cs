using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.App.Components.Results;
using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Pages;

public sealed partial class ComparePage(
    CurrentUser currentUser,
    VisibleRuns visible,
    RunStore store,
    ExperimentCatalogue catalogue,
    NavigationManager navigation
)
{
    private const int MaxCandidates = 5;

    private Comparison comparison = new([]);
    private List<string> problems = [];
    private List<Run> candidates = [];

    [SupplyParameterFromQuery(Name = "runs")]
    public string? RunIds { get; set; }

    [SupplyParameterFromQuery]
    public string? Baseline { get; set; }

    [SupplyParameterFromQuery(Name = "parameters")]
    public string? ShownParameters { get; set; }

    [SupplyParameterFromQuery]
    public string? Charts { get; set; }

    protected override bool IsLive => comparison.Runs.Any(run => run.Run.IsActive);

    private IEnumerable<string> Ids => comparison.Runs.Select(run => run.Run.Id);

    protected override void Load()
    {
        var asked = Address.Items(RunIds);
        var runs = asked.Take(Comparison.MaxRuns).Select(id => (Id: id, Run: visible.Find(id))).ToList();
        problems =
        [
            .. runs.Where(found => found.Run is null)
                .Select(found => $"There is no run {InputException.Quote(found.Id)}."),
            .. asked.Count > Comparison.MaxRuns
                ? [$"Only the first {Comparison.MaxRuns} of {asked.Count} runs are compared."]
                : Array.Empty<string>(),
        ];
        comparison = new Comparison(
            [
                .. runs.Select(found => found.Run)
                    .OfType<Run>()
                    .Select(run => new ComparedRun(run, catalogue.Find(run.Experiment)?.Definition, ResultOf(run))),
            ],
            Baseline,
            Charts == "apart"
        );
        var alike = new RunFilter { Experiment = comparison.Runs is [var first, ..] ? first.Run.Experiment : null };
        candidates =
            runs.Count == Comparison.MaxRuns || !currentUser.May(Role.Viewer)
                ? []
                :
                [
                    .. store
                        .List(alike, 0, runs.Count + MaxCandidates)
                        .Runs.ExceptBy(Ids, run => run.Id)
                        .Take(MaxCandidates),
                ];
    }

    // A result never changes, so one that is loaded need not be read again while the page waits for other runs.
    private Core.Results.Result? ResultOf(Run run) =>
        comparison.Runs.FirstOrDefault(known => known.Run.Id == run.Id)?.Result ?? store.ResultOf(run);

    private void Toggle(string id) => navigation.Set("runs", Address.Toggled([.. Ids], id));
}
