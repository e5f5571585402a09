using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Access;

/// <summary>An open page outlives the request that was checked, so its visitor is looked up again before anything that the browser sends is acted on.</summary>
internal sealed class CircuitGuard(
    CurrentUser currentUser,
    Visitors visitors,
    AuthenticationStateProvider authentication,
    NavigationManager navigation
) : CircuitHandler
{
    private bool isReloading;

    public override async Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken) =>
        currentUser.Visitor = await FindAsync();

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next
    ) =>
        async context =>
        {
            if (!isReloading && !(await FindAsync()).HasPowersOf(currentUser.Visitor))
            {
                (isReloading, currentUser.Visitor) = (true, Visitor.Nobody);
                navigation.Refresh(forceReload: true);
            }

            await (isReloading ? Task.CompletedTask : next(context));
        };

    private async Task<Visitor> FindAsync()
    {
        try
        {
            return visitors.Find((await authentication.GetAuthenticationStateAsync()).User);
        }
        catch (Exception cause) when (StorageFault.Of(cause) is not null)
        {
            // Without the database the page can neither read nor write, and what has been typed into it should stay.
            return currentUser.Visitor;
        }
    }
}
