using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>Creates, lists and revokes invitations.</summary>
public sealed class Invitations(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    : CredentialStore<Invitation>(databases, clock)
{
    /// <summary>The number of days for which an invitation is valid.</summary>
    public const int Days = 7;

    /// <summary>Creates an invitation to a new account, and returns its secret.</summary>
    /// <exception cref="InputException">The label is too long.</exception>
    public string Invite(Role role, string label, string? by)
    {
        var invitation = new Invitation
        {
            Role = role,
            Label = Credential.ParseLabel(label),
            CreatedBy = by,
            ExpiresAt = Now.AddDays(Days),
        };
        return Add(invitation);
    }

    /// <summary>
    /// Creates an invitation to set an account's password, in place of any earlier one, and returns its secret.
    /// </summary>
    /// <exception cref="InputException">There is no such account, or it is disabled.</exception>
    public string Reset(string name, string? by)
    {
        using var db = Open();
        var normalizedName = name.ToUpperInvariant();
        var account = db.Users.FirstOrDefault(other => other.NormalizedUserName == normalizedName && !other.IsDisabled)
            ?? throw new InputException($"There is no enabled account {InputException.Quote(name)}.");
        db.Set<Invitation>().Where(earlier => earlier.Resets == account.UserName).ExecuteDelete();

        var invitation = new Invitation
        {
            Role = account.Role,
            Label = $"A new password for {account.UserName}",
            Resets = account.UserName,
            CreatedBy = by,
            ExpiresAt = Now.AddDays(Days),
        };
        return Add(invitation);
    }

    /// <summary>
    /// Creates an invitation for the first administrator, and returns its secret. Returns null if there is an
    /// administrator already.
    /// </summary>
    public string? Setup()
    {
        using var db = Open();
        if (People.Administrators(db).Any())
        {
            return null;
        }

        var invitation = new Invitation
        {
            Role = Role.Administrator,
            Label = "",
            IsSetup = true,
            ExpiresAt = Now.AddDays(Days),
        };
        return Add(invitation);
    }

    /// <summary>Lists the invitations that can still be used, the newest first.</summary>
    public List<Invitation> List()
    {
        using var db = Open();
        return [.. InForce(db).OrderByDescending(invitation => invitation.CreatedAt)];
    }

    public void Revoke(string id) => Remove(invitation => invitation.Id == id);

    internal override IQueryable<Invitation> InForce(StorageLabDb db)
    {
        var administrators = People.Administrators(db);
        return Unexpired(db).Where(invitation => !invitation.IsSetup || !administrators.Any());
    }
}
