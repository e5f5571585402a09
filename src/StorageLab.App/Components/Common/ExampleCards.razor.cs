using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.Core;
using StorageLab.Experiments;
using StorageLab.Runs.Queue;

namespace StorageLab.App.Components.Common;

/// <summary>Shows a card for each example of each experiment, with a button that runs it.</summary>
public sealed partial class ExampleCards(
    ExperimentCatalogue catalogue,
    RunDispatcher dispatcher,
    NavigationManager navigation,
    CurrentUser currentUser
)
{
    private readonly Attempt attempt = new();

    private IEnumerable<ExperimentDefinition> Experiments => catalogue.All.Select(experiment => experiment.Definition);

    private void Start(ExperimentDefinition experiment, ExampleRun example) =>
        attempt.Try(() =>
        {
            var run = dispatcher.Submit(experiment.Id, example.Parameters, example.Title, currentUser.Name);
            navigation.NavigateTo(Links.Run(run.Id));
        });
}
