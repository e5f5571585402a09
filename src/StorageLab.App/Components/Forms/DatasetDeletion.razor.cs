using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Datasets;
using StorageLab.Runs.Model;

namespace StorageLab.App.Components.Forms;

/// <summary>Asks whether to delete a dataset, with a warning if runs use it.</summary>
public sealed partial class DatasetDeletion(DatasetRemover remover, NavigationManager navigation)
{
    private readonly Attempt attempt = new();

    [Parameter, EditorRequired]
    public required Dataset Dataset { get; set; }

    [Parameter]
    public EventCallback OnKeep { get; set; }

    private void Delete() =>
        attempt.Try(() =>
        {
            remover.Delete(Dataset);
            navigation.NavigateTo(Links.Datasets);
        });
}
