using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.App.Components.Forms;
using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Experiments;
using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Queue;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Components.Pages;

public sealed partial class ExperimentPage(
    CurrentUser currentUser,
    ExperimentCatalogue catalogue,
    DatasetStore datasets,
    RunStore runs,
    RunDispatcher dispatcher,
    SweepStore sweeps,
    SweepDispatcher sweeper,
    NavigationManager navigation,
    IJSRuntime js
)
{
    private readonly Attempt attempt = new();
    private (string, string?, string?, string?) loaded;
    private ExperimentDefinition? experiment;
    private FormState? form;
    private string? origin;
    private string? name;
    private bool isAdvancedOpen;
    private bool isSubmitted;
    private bool showsFirstError;

    [Parameter]
    public required string Id { get; set; }

    /// <summary>A run to clone.</summary>
    [SupplyParameterFromQuery]
    public string? From { get; set; }

    /// <summary>A dataset, or a built-in value such as a catalogue drive, to start with.</summary>
    [SupplyParameterFromQuery]
    public string? Dataset { get; set; }

    /// <summary>A sweep to clone.</summary>
    [SupplyParameterFromQuery]
    public string? Sweep { get; set; }

    protected override void OnParametersSet()
    {
        if (loaded == (Id, From, Dataset, Sweep))
        {
            return;
        }

        loaded = (Id, From, Dataset, Sweep);
        var found = catalogue.Find(Id);
        experiment = found?.Definition;
        origin = null;
        isSubmitted = false;
        attempt.Forget();
        var source = Sweep is not null && sweeps.Find(Sweep) is { } sweep && sweep.Experiment == Id ? sweep : null;
        form = found is null
            ? null
            : new FormState(
                found,
                datasets,
                source?.ReadGiven() ?? StartingValues(found.Definition),
                source?.ReadGrid().Replications
            );
        isAdvancedOpen =
            form?.Shown(advanced: true).Exists(parameter => form.TextOf(parameter) != parameter.DefaultText) == true;
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (showsFirstError)
        {
            showsFirstError = false;
            await js.InvokeVoidAsync("storageLab.focusFirstError");
        }
    }

    private Dictionary<string, string> StartingValues(ExperimentDefinition definition)
    {
        var values = new Dictionary<string, string>();
        if (From is not null)
        {
            var source = runs.Find(From) is { } run && run.Experiment == definition.Id ? run : null;
            origin = source is null
                ? "The run to clone was not found, so these are the defaults."
                : $"These are the parameters of run {Display.Label(source)}. It stays as it is.";
            values = ParameterText.FromAll(source?.ReadParameters());
        }

        if (
            Dataset is not null
            && (
                definition.Parameters.OfType<DatasetParameter>().FirstOrDefault(it => it.IsBuiltIn(Dataset))
                ?? definition.ParameterFor(datasets.Find(Dataset)?.Kind)
            )
                is { } parameter
        )
        {
            values[parameter.Name] = Dataset;
            if (parameter.When is { Negated: false } mode)
            {
                values[mode.Parameter] = mode.Value;
            }
        }

        return values;
    }

    private void Change(Parameter parameter, string text)
    {
        form!.Set(parameter, text);
        attempt.Forget();
    }

    private void Submit()
    {
        form!.CheckAll();
        showsFirstError = form.HasErrors;
        if (form.HasErrors || isSubmitted || !currentUser.May(Role.Member))
        {
            return;
        }

        isSubmitted = attempt.Try(() =>
            navigation.NavigateTo(
                form.IsSweep
                    ? Links.Sweep(sweeper.Submit(Id, form.Applying, form.Replications, name, currentUser.Name).Id)
                    : Links.Run(dispatcher.Submit(Id, form.Applying, name, currentUser.Name).Id)
            )
        );
    }
}
