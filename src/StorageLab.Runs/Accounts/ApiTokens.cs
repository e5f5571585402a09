using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

public sealed class ApiTokens(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    : CredentialStore<ApiToken>(databases, clock)
{
    // Lets a scanner, or a person, tell what a leaked secret is.
    private const string Prefix = "slab_";

    /// <summary>Returns the secret.</summary>
    /// <exception cref="InputException">The label is empty or too long.</exception>
    public string Create(string accountId, string label, DateTime? expiresAt) =>
        Add(
            new ApiToken
            {
                AccountId = accountId,
                Label = Credential.CheckLabel(label) is { Length: > 0 } text
                    ? text
                    : throw new InputException("Say what the token is for."),
                ExpiresAt = expiresAt,
            },
            Prefix
        );

    /// <summary>One account's, or for null everyone's, the newest first.</summary>
    public List<ApiToken> List(string? accountId)
    {
        using var db = Open();
        return
        [
            .. Unexpired(db)
                .Include(token => token.Account)
                .Where(token => accountId == null || token.AccountId == accountId)
                .OrderByDescending(token => token.CreatedAt),
        ];
    }

    public void Revoke(string id) => Remove(token => token.Id == id);

    /// <summary>At most once a minute, so that reading does not become writing.</summary>
    public void NoteUse(ApiToken token)
    {
        var now = Now;
        try
        {
            if (token.UsedAt is not { } last || now - last > TimeSpan.FromMinutes(1))
            {
                using var db = Open();
                db.Set<ApiToken>()
                    .Where(other => other.Id == token.Id)
                    .ExecuteUpdate(set => set.SetProperty(other => other.UsedAt, now));
            }
        }
        catch (Exception cause) when (StorageFault.Of(cause) is { IsFull: true })
        {
            // The token may be needed to free some space.
        }
    }

    internal override IQueryable<ApiToken> InForce(StorageLabDb db) =>
        Unexpired(db).Include(token => token.Account).Where(token => !token.Account!.IsDisabled);
}
