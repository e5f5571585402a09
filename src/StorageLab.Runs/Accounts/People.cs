using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>Reads accounts, and makes the changes that need no password.</summary>
public sealed class People(IDbContextFactory<StorageLabDb> databases)
{
    /// <summary>Lists the accounts by name, with the disabled ones last.</summary>
    public List<Account> List()
    {
        using var db = databases.CreateDbContext();
        return [.. db.Users.OrderBy(account => account.IsDisabled).ThenBy(account => account.NormalizedUserName)];
    }

    /// <summary>
    /// Finds the account of a session. Returns null if the account is disabled, or has signed out or changed its
    /// password since it had this security stamp.
    /// </summary>
    public Account? FindSignedIn(string id, string? stamp)
    {
        using var db = databases.CreateDbContext();
        return db.Users.FirstOrDefault(account =>
            account.Id == id && account.SecurityStamp == stamp && !account.IsDisabled
        );
    }

    /// <summary>Ends an account's sessions in every browser.</summary>
    public void SignOut(string id)
    {
        using var db = databases.CreateDbContext();
        SignOut(db, id);
    }

    /// <summary>
    /// Changes an account's role, or disables or enables it. What is given as null stays as it is. Someone who loses
    /// the power to invite also loses the invitations that they have made.
    /// </summary>
    /// <exception cref="InputException">No administrator would be left.</exception>
    public void Change(string id, Role? role = null, bool? isDisabled = null)
    {
        using var db = databases.CreateDbContext();
        using var transaction = db.BeginExclusive();
        var account = db.Users.Single(other => other.Id == id);
        var newRole = role ?? account.Role;
        var willBeDisabled = isDisabled ?? account.IsDisabled;
        var stamp = Guid.NewGuid().ToString();

        // A new concurrency stamp keeps Identity from writing back an account that it read before.
        db.Users.Where(other => other.Id == id)
            .ExecuteUpdate(set =>
                set.SetProperty(other => other.Role, newRole)
                    .SetProperty(other => other.IsDisabled, willBeDisabled)
                    .SetProperty(other => other.ConcurrencyStamp, stamp)
            );
        if (!Administrators(db).Any())
        {
            throw new InputException($"{account.UserName} is the only administrator. Make another one first.");
        }

        db.Set<Invitation>()
            .Where(invitation =>
                (invitation.CreatedBy == account.UserName && (willBeDisabled || newRole != Role.Administrator))
                || (invitation.Resets == account.UserName && willBeDisabled)
            )
            .ExecuteDelete();
        if (willBeDisabled)
        {
            SignOut(db, id);
        }

        transaction.Commit();
    }

    internal static IQueryable<Account> Administrators(StorageLabDb db) =>
        db.Users.Where(account => account.Role == Role.Administrator && !account.IsDisabled);

    private static void SignOut(StorageLabDb db, string id)
    {
        var stamp = Guid.NewGuid().ToString();
        db.Users.Where(account => account.Id == id)
            .ExecuteUpdate(set =>
                set.SetProperty(account => account.SecurityStamp, stamp)
                    .SetProperty(account => account.ConcurrencyStamp, stamp)
            );
    }
}
