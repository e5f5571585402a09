using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Identity;
using StorageLab.App.Access;
using StorageLab.App.Components.Accounts;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Pages;

/// <summary>Accepts an invitation, which makes an account or gives one a new password.</summary>
public sealed partial class JoinPage(
    Invitations invitations,
    Enrolment enrolment,
    SignInManager<Account> signInManager,
    NavigationManager navigation
)
{
    private Invitation? invitation;

    [Parameter]
    public required string Secret { get; set; }

    [CascadingParameter]
    private HttpContext Http { get; set; } = null!;

    protected override void OnInitialized() => invitation = invitations.FindByHash(Credential.HashOf(Secret));

    private static string DescribeAccount(Role role) =>
        $"Your role will be {role.Name()}. Your name stands on your runs, and cannot be changed.";

    private async Task AcceptAsync()
    {
        var name = Http.Request.Field("name");
        var password = NewPassword.Read(Http.Request);
        var account = await enrolment.AcceptAsync(Secret, name, password);
        await signInManager.SignInAsync(account, isPersistent: true);
        navigation.NavigateTo(invitation!.IsSetup ? Links.People : Links.Home);
    }
}
