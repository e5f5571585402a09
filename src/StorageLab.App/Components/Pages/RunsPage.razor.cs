using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Common;
using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Finding;

namespace StorageLab.App.Components.Pages;

public sealed partial class RunsPage(
    RunStore runs,
    RunEditor editor,
    ExperimentCatalogue catalogue,
    NavigationManager navigation
)
{
    private const int PageSize = 25;
    private const string Archived = "is:archived";

    private RunList found = new([], 0);
    private string? failure;
    private (List<string> Ids, bool WereArchived)? undo;

    [SupplyParameterFromQuery]
    public string? Experiment { get; set; }

    [SupplyParameterFromQuery]
    public string? Status { get; set; }

    [SupplyParameterFromQuery(Name = "q")]
    public string? Query { get; set; }

    [SupplyParameterFromQuery]
    public string? Sort { get; set; }

    [SupplyParameterFromQuery(Name = "columns")]
    public string? ColumnList { get; set; }

    [SupplyParameterFromQuery(Name = "selected")]
    public string? SelectedList { get; set; }

    // Text, so that a mangled link shows the first page and not an error.
    [SupplyParameterFromQuery(Name = "page")]
    public string? PageText { get; set; }

    private int PageNumber =>
        int.TryParse(PageText, out var number) ? Math.Clamp(number, 1, int.MaxValue / PageSize) : 1;

    private List<string> Columns => Address.Items(ColumnList);

    private List<string> Selected => Address.Items(SelectedList);

    private bool ShowsArchived => Has(Archived);

    private IEnumerable<string> OfferedColumns =>
        found
            .Runs.SelectMany(run => run.Values)
            .Select(value => value.Key)
            .Union(Columns)
            .Order(StringComparer.Ordinal);

    protected override void Load()
    {
        try
        {
            found = runs.List(
                new RunFilter
                {
                    Experiment = Experiment,
                    Status = RunStatuses.Find(Status),
                    Query = Query,
                    Sort = Sort,
                },
                (PageNumber - 1) * PageSize,
                PageSize
            );
            failure = null;
        }
        catch (InputException fault)
        {
            (found, failure) = (new([], 0), fault.Message);
        }
    }

    private static IEnumerable<(string, string)> OrAny(IEnumerable<string> values) =>
        values.Select(value => (value, value)).Prepend(("", "any"));

    private bool Has(string term) => Query?.Split(' ').Contains(term) == true;

    private void ToggleTerm(string term) =>
        Narrow("q", Has(term) ? string.Join(' ', Query!.Split(' ').Where(other => other != term)) : $"{Query} {term}");

    private void Narrow(string name, string? value) =>
        navigation.Set(replaces: false, (name, value?.Trim()), ("page", null));

    // The list is changed here at once, so that a quick second tick does not start from the old address.
    private void Toggle(string id) =>
        navigation.Set("selected", SelectedList = Address.Toggled(Selected, id), replaces: true);

    private void Archive(List<string> ids, bool archives)
    {
        undo = (runs.FindAll(ids).Where(run => run.IsArchived != archives).Select(run => run.Id).ToList(), archives);
        undo.Value.Ids.ForEach(id => editor.Edit(id, new RunEdit(IsArchived: archives)));
        navigation.Set("selected", null, replaces: true);
        Load();
    }

    private void Undo()
    {
        Archive(undo!.Value.Ids, !undo.Value.WereArchived);
        undo = null;
    }
}
