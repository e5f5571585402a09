using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using StorageLab.Runs.Databases;

namespace StorageLab.App.Access;

/// <summary>
/// Looks up an open page's visitor again before anything that the browser sends is acted on, since the page outlives
/// the request that was checked. If their access has changed, the page ignores all further input and reloads.
/// </summary>
internal sealed class CircuitGuard(
    CurrentUser currentUser,
    Visitors visitors,
    AuthenticationStateProvider authentication,
    NavigationManager navigation
) : CircuitHandler
{
    private bool isReloading;

    public override async Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken) =>
        currentUser.Visitor = await FindVisitorAsync();

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next
    ) => context => HandleActivityAsync(context, next);

    private async Task HandleActivityAsync(
        CircuitInboundActivityContext context,
        Func<CircuitInboundActivityContext, Task> next
    )
    {
        if (isReloading)
        {
            return;
        }

        var visitor = await FindVisitorAsync();
        if (!visitor.HasSameAccessAs(currentUser.Visitor))
        {
            isReloading = true;
            currentUser.Visitor = Visitor.Nobody;
            navigation.Refresh(forceReload: true);
        }

        // Another activity may also have started the reload while this one awaited its visitor.
        if (!isReloading)
        {
            await next(context);
        }
    }

    private async Task<Visitor> FindVisitorAsync()
    {
        try
        {
            var state = await authentication.GetAuthenticationStateAsync();
            return visitors.Find(state.User);
        }
        catch (Exception cause) when (StorageFault.Of(cause) is not null)
        {
            // Without the database the page can neither read nor write, and what has been typed into it should stay.
            return currentUser.Visitor;
        }
    }
}
