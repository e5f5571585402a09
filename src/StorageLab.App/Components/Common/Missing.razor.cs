using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Common;

/// <summary>Stands in for a page whose subject does not exist, and gives the response the status 404.</summary>
public sealed partial class Missing(CurrentUser currentUser)
{
    /// <summary>The kind of thing that was not found, such as "run".</summary>
    [Parameter, EditorRequired]
    public required string What { get; set; }

    [Parameter, EditorRequired]
    public required string Link { get; set; }

    [Parameter, EditorRequired]
    public required string LinkText { get; set; }

    /// <summary>The request, which is present only while the page is first rendered in answer to it.</summary>
    [CascadingParameter]
    private HttpContext? Http { get; set; }

    private bool IsGuest => !currentUser.HasRole(Role.Viewer);

    private string Explanation =>
        IsGuest
            ? "It is not part of what was shared with you."
            : "The link may be incomplete, or belong to another installation of StorageLab.";

    // If the status were set any earlier, Blazor would drop this content and show the general page.
    protected override void OnInitialized() => Http?.Response.OnStarting(SetNotFoundAsync);

    private Task SetNotFoundAsync()
    {
        Http!.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }
}
