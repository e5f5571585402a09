using Microsoft.AspNetCore.Components;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Components.Common;

/// <summary>
/// A page that follows the database by polling, which sees changes from any process and cannot flood the connection.
/// </summary>
public abstract class LivePage : ComponentBase, IDisposable
{
    private PeriodicTimer? timer;

    protected virtual TimeSpan PollInterval => TimeSpan.FromSeconds(1);

    /// <summary>Whether anything that the page shows can still change.</summary>
    protected virtual bool IsLive => true;

    public void Dispose()
    {
        timer?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Reads what the page shows, when its parameters change and at each poll.</summary>
    protected abstract void Load();

    protected override void OnParametersSet() => Load();

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (!firstRender)
        {
            return;
        }

        timer = new PeriodicTimer(PollInterval);
        while (await timer.WaitForNextTickAsync())
        {
            try
            {
                if (IsLive)
                {
                    Load();
                    StateHasChanged();
                }
            }
            catch (Exception exception) when (StorageFault.Of(exception) is not null)
            {
                // The page stays as it is until the database is back.
            }
        }
    }
}
