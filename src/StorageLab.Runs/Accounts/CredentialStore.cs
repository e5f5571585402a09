using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>What tokens, share links and invitations have in common.</summary>
public abstract class CredentialStore<T>(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    where T : Credential
{
    protected DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Null unless it is in force.</summary>
    public T? FindByHash(string hash)
    {
        using var db = Open();
        return InForce(db).FirstOrDefault(it => it.Hash == hash);
    }

    internal virtual IQueryable<T> InForce(StorageLabDb db) => Unexpired(db);

    protected StorageLabDb Open() => databases.CreateDbContext();

    protected IQueryable<T> Unexpired(StorageLabDb db)
    {
        var now = Now;
        return db.Set<T>().Where(it => it.ExpiresAt == null || it.ExpiresAt > now);
    }

    /// <summary>Returns how many.</summary>
    protected int Remove(Expression<Func<T, bool>> which)
    {
        using var db = Open();
        return db.Set<T>().Where(which).ExecuteDelete();
    }

    /// <summary>Returns its secret.</summary>
    protected string Add(T credential, string prefix = "")
    {
        var now = Now;
        var secret = credential.Seal(now, prefix);
        using var db = Open();
        db.Set<T>().Where(it => it.ExpiresAt <= now).ExecuteDelete();
        db.Add(credential);
        db.SaveChanges();
        return secret;
    }
}
