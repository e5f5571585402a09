using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Pages;

/// <summary>Lets an administrator invite people and manage their accounts.</summary>
public sealed partial class PeoplePage(
    CurrentUser currentUser,
    People people,
    Invitations invitations,
    NavigationManager navigation
)
{
    private readonly Attempt attempt = new();
    private string label = "";
    private string roleName = Role.Member.Name();
    private NewLink? newLink;

    private static IEnumerable<(string, string)> RoleOptions =>
        PickerOptions.FromValues(Roles.OfAccounts.Select(role => role.Name()));

    private void Invite() =>
        attempt.Try(() =>
        {
            var secret = invitations.Invite(Roles.Parse(roleName), label, currentUser.Name);
            newLink = new NewLink("Invitation", secret);
            label = "";
        });

    private void ResetPassword(string userName) =>
        attempt.Try(() =>
        {
            var secret = invitations.Reset(userName, currentUser.Name);
            newLink = new NewLink($"Link for a new password for {userName}", secret);
        });

    private void Revoke(string invitationId)
    {
        newLink = null;
        attempt.Try(() => invitations.Revoke(invitationId));
    }

    private void ChangeRole(Account account, string newRoleName) =>
        attempt.Try(() => people.Change(account.Id, Roles.Parse(newRoleName)));

    private void ToggleDisabled(Account account) =>
        attempt.Try(() => people.Change(account.Id, isDisabled: !account.IsDisabled));

    private sealed record NewLink(string Label, string Secret);
}
