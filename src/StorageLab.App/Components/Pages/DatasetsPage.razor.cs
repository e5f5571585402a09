using Microsoft.AspNetCore.Components;
using StorageLab.App.Components.Forms;
using StorageLab.Runs.Datasets;

namespace StorageLab.App.Components.Pages;

/// <summary>Lists the datasets and takes uploads. A file that is uploaded alone opens its own page.</summary>
public sealed partial class DatasetsPage(DatasetStore datasets, NavigationManager navigation)
{
    private const int HashPrefixCharacters = 12;

    private void OnUploaded(Upload upload)
    {
        if (upload.IsAlone)
        {
            var state = upload.IsNew ? null : DatasetPage.UploadedAgain;
            navigation.NavigateTo(Links.Dataset(upload.Id), new NavigationOptions { HistoryEntryState = state });
        }
    }
}
