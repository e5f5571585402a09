using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>Each method that makes one returns its secret.</summary>
public sealed class Invitations(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    : CredentialStore<Invitation>(databases, clock)
{
    public const int Days = 7;

    /// <exception cref="InputException">The label is too long.</exception>
    public string Invite(Role role, string label, string? by) =>
        Add(
            new Invitation
            {
                Role = role,
                Label = Credential.CheckLabel(label),
                CreatedBy = by,
                ExpiresAt = Now.AddDays(Days),
            }
        );

    /// <exception cref="InputException">There is no such account, or it is disabled.</exception>
    public string Reset(string name, string? by)
    {
        using var db = Open();
        var key = name.ToUpperInvariant();
        var account = db.Users.FirstOrDefault(other => other.NormalizedUserName == key && !other.IsDisabled)
            ?? throw new InputException($"There is no enabled account {InputException.Quote(name)}.");
        db.Set<Invitation>().Where(it => it.Resets == account.UserName).ExecuteDelete();
        return Add(
            new Invitation
            {
                Role = account.Role,
                Label = $"A new password for {account.UserName}",
                Resets = account.UserName,
                CreatedBy = by,
                ExpiresAt = Now.AddDays(Days),
            }
        );
    }

    /// <summary>Null once there is an administrator.</summary>
    public string? Setup()
    {
        using var db = Open();
        return People.Administrators(db).Any()
            ? null
            : Add(
                new Invitation
                {
                    Role = Role.Administrator,
                    Label = "",
                    IsSetup = true,
                    ExpiresAt = Now.AddDays(Days),
                }
            );
    }

    /// <summary>The open ones, the newest first.</summary>
    public List<Invitation> List()
    {
        using var db = Open();
        return [.. InForce(db).OrderByDescending(it => it.CreatedAt)];
    }

    public void Revoke(string id) => Remove(it => it.Id == id);

    internal override IQueryable<Invitation> InForce(StorageLabDb db)
    {
        var administrators = People.Administrators(db);
        return Unexpired(db).Where(it => !it.IsSetup || !administrators.Any());
    }
}
