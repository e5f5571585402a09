using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>The storage that tokens, share links and invitations have in common.</summary>
public abstract class CredentialStore<T>(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    where T : Credential
{
    protected DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Returns the credential that has this hash, or null if there is none in force.</summary>
    public T? FindByHash(string hash)
    {
        using var db = Open();
        return InForce(db).FirstOrDefault(credential => credential.Hash == hash);
    }

    /// <summary>Selects the credentials that work at present. A store may add conditions to the expiry.</summary>
    internal virtual IQueryable<T> InForce(StorageLabDb db) => Unexpired(db);

    protected StorageLabDb Open() => databases.CreateDbContext();

    protected IQueryable<T> Unexpired(StorageLabDb db)
    {
        var now = Now;
        return db.Set<T>().Where(credential => credential.ExpiresAt == null || credential.ExpiresAt > now);
    }

    /// <summary>Deletes the credentials that match, and returns how many there were.</summary>
    protected int Remove(Expression<Func<T, bool>> which)
    {
        using var db = Open();
        return db.Set<T>().Where(which).ExecuteDelete();
    }

    /// <summary>Stores a new credential and returns its secret. It also deletes those that have expired.</summary>
    protected string Add(T credential, string prefix = "")
    {
        var now = Now;
        var secret = credential.GenerateSecret(now, prefix);
        using var db = Open();
        db.Set<T>().Where(other => other.ExpiresAt <= now).ExecuteDelete();
        db.Add(credential);
        db.SaveChanges();
        return secret;
    }
}
