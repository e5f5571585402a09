using Microsoft.AspNetCore.Components;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Runs.Datasets;

namespace StorageLab.App.Components.Results;

/// <summary>Offers to keep a run's output files as datasets.</summary>
public sealed partial class OutputDatasets(RunOutputs outputs, NavigationManager navigation)
{
    private bool isBusy;
    private string? failure;

    [Parameter, EditorRequired]
    public required string RunId { get; set; }

    /// <summary>The result's files that can serve as datasets.</summary>
    [Parameter, EditorRequired]
    public required IEnumerable<ResultFile> Files { get; set; }

    private async Task KeepAsync(string fileName)
    {
        isBusy = true;
        failure = null;
        try
        {
            var dataset = await Task.Run(() => outputs.KeepAsDatasetAsync(RunId, fileName, CancellationToken.None));
            var id = dataset?.Id ?? throw new FileNotFoundException("It is no longer in the data folder.");
            navigation.NavigateTo(Links.Dataset(id));
        }
        catch (Exception exception) when (exception is IOException or InputException)
        {
            failure = $"{fileName} could not be stored. {exception.Message}";
        }

        isBusy = false;
    }
}
