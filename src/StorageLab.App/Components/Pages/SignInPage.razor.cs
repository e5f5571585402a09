using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Identity;
using StorageLab.App.Access;
using StorageLab.Core;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Pages;

/// <summary>
/// Signs in with a name and a password. Every failure gets the same answer after the same work, so that none tells
/// which names exist.
/// </summary>
public sealed partial class SignInPage(SignInManager<Account> signInManager, NavigationManager navigation)
{
    private const string Help =
        "An administrator can invite you, or send you a link for a new password. "
        + "The first one's link is printed when the server starts.";

    /// <summary>The page to open after signing in.</summary>
    [SupplyParameterFromQuery]
    public string? Next { get; set; }

    [CascadingParameter]
    private HttpContext Http { get; set; } = null!;

    private UserManager<Account> Users => signInManager.UserManager;

    private async Task SignInAsync()
    {
        var name = Http.Request.Field("name").Trim();
        var password = Http.Request.Field("password");
        if (!await TrySignInAsync(name, password))
        {
            throw new InputException(
                "The name or the password is wrong, or the account is disabled or locked. "
                    + $"{AccountServices.MaxFailures} failures lock it for {AccountServices.LockedMinutes} minutes."
            );
        }

        navigation.NavigateTo(Http.Request.ToLocalUrl(Next));
    }

    private async Task<bool> TrySignInAsync(string name, string password)
    {
        var account = await Users.FindByNameAsync(name);
        if (account is not { IsDisabled: false, PasswordHash: not null } || await Users.IsLockedOutAsync(account))
        {
            // The hash is thrown away. It is computed so that this failure takes as long as a wrong password.
            Users.PasswordHasher.HashPassword(new Account(), password);
            return false;
        }

        var result = await signInManager.PasswordSignInAsync(
            account,
            password,
            isPersistent: true,
            lockoutOnFailure: true
        );
        return result.Succeeded;
    }
}
