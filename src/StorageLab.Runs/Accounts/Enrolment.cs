using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>Makes accounts and sets passwords, through Identity. An invitation is used up in one transaction with what it does.</summary>
public sealed partial class Enrolment(
    UserManager<Account> users,
    StorageLabDb db,
    Invitations invitations,
    TimeProvider clock
)
{
    public const int LeastPasswordCharacters = 10;
    public const int MaxNameCharacters = 64;
    public const string Spent =
        "This invitation has been used or revoked, or has expired. Ask an administrator for another.";

    /// <exception cref="InputException">The invitation, the name or the password is not acceptable. The invitation stays.</exception>
    public async Task<Account> AcceptAsync(string secret, string name, string password)
    {
        await using var transaction = db.BeginExclusive();
        var invitation = Take(secret);
        var account = invitation.Resets is null
            ? New(name.Trim(), invitation.Role)
            : await users.FindByNameAsync(invitation.Resets) ?? throw new InputException(Spent);
        if (invitation.Resets is null)
        {
            Require(await users.CreateAsync(account, password));
        }
        else
        {
            (account.PasswordHash, account.LockoutEnd, account.AccessFailedCount) = (null, null, 0);
            Require(await users.AddPasswordAsync(account, password));
        }

        await transaction.CommitAsync();
        return account;
    }

    /// <summary>The account of someone whom a provider vouches for. It is found by the provider's own id alone, never by a name or an address, which users may be able to choose.</summary>
    /// <param name="login">The issuer and the subject.</param>
    /// <param name="name">What the provider calls them.</param>
    /// <param name="secret">An invitation's, if they came with one.</param>
    /// <param name="uninvited">The role of newcomers without one; null if they are turned away.</param>
    /// <exception cref="InputException">They have no account and get none, or it is disabled.</exception>
    public async Task<Account> AdmitAsync(UserLoginInfo login, string? name, string? secret, Role? uninvited)
    {
        await using var transaction = db.BeginExclusive();
        if (await users.FindByLoginAsync(login.LoginProvider, login.ProviderKey) is { } known)
        {
            return known.IsDisabled ? throw new InputException("This account is disabled.") : known;
        }

        var role =
            secret is null
                ? uninvited
                    ?? throw new InputException("You have no account here yet. Ask an administrator for an invitation.")
            : Take(secret) is { Resets: null } invitation ? invitation.Role
            : throw new InputException("That link only sets a password.");
        var account = New(await FreeNameAsync(name ?? ""), role);
        Require(await users.CreateAsync(account));
        Require(await users.AddLoginAsync(account, login));
        await transaction.CommitAsync();
        return account;
    }

    /// <summary>It also voids a link for a new password, which may be what has leaked.</summary>
    /// <exception cref="InputException">The present password is wrong, or the new one too short.</exception>
    public async Task ChangePasswordAsync(Account account, string present, string wanted)
    {
        Require(await users.ChangePasswordAsync(account, present, wanted));
        await db.Set<Invitation>().Where(it => it.Resets == account.UserName).ExecuteDeleteAsync();
    }

    private static void Require(IdentityResult result) =>
        _ = result.Succeeded
            ? 0
            : throw new InputException(
                string.Join(
                    ' ',
                    result.Errors.Select(error =>
                        error.Code switch
                        {
                            nameof(IdentityErrorDescriber.InvalidUserName) =>
                                "A name has the letters a to z, digits and any of . _ - + @, and no spaces.",
                            nameof(IdentityErrorDescriber.DuplicateUserName) => "That name is taken.",
                            nameof(IdentityErrorDescriber.PasswordMismatch) => "The present password is wrong.",
                            nameof(IdentityErrorDescriber.PasswordTooShort) =>
                                $"A password has at least {LeastPasswordCharacters} characters.",
                            _ => error.Description,
                        }
                    )
                )
            );

    private Account New(string name, Role role) =>
        name.Length > MaxNameCharacters
            ? throw new InputException($"A name has at most {MaxNameCharacters} characters.")
            : new Account
            {
                UserName = name,
                Role = role,
                CreatedAt = clock.GetUtcNow().UtcDateTime,
            };

    private Invitation Take(string secret)
    {
        var hash = Credential.HashOf(secret);
        var invitation = invitations.InForce(db).AsNoTracking().FirstOrDefault(it => it.Hash == hash);
        return invitation is not null && db.Set<Invitation>().Where(it => it.Hash == hash).ExecuteDelete() == 1
            ? invitation
            : throw new InputException(Spent);
    }

    private async Task<string> FreeNameAsync(string wanted)
    {
        const int RoomForNumber = 6;
        var stem = string.Concat(
                wanted
                    .Replace(' ', '.')
                    .Where(users.Options.User.AllowedUserNameCharacters.Contains)
                    .Take(MaxNameCharacters - RoomForNumber)
            )
            .Trim('.')
            is { Length: > 0 } usable
            ? usable
            : "user";
        var name = stem;
        for (var number = 2; await users.FindByNameAsync(name) is not null; number++)
        {
            name = $"{stem}-{number}";
        }

        return name;
    }
}
