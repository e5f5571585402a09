using Microsoft.AspNetCore.Components;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Components.Common;

/// <summary>A page that follows the database by polling, which sees changes from any process and cannot flood the connection.</summary>
public abstract class LivePage : ComponentBase, IDisposable
{
    private PeriodicTimer? timer;

    protected virtual TimeSpan Interval => TimeSpan.FromSeconds(1);

    /// <summary>False once nothing that the page shows can change.</summary>
    protected virtual bool IsLive => true;

    public void Dispose()
    {
        timer?.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract void Load();

    protected override void OnParametersSet() => Load();

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (!firstRender)
        {
            return;
        }

        timer = new PeriodicTimer(Interval);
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
            catch (Exception cause) when (StorageFault.Of(cause) is not null)
            {
                // The page stays as it is until the database is back.
            }
        }
    }
}
