using Microsoft.EntityFrameworkCore;
using StorageLab.Core;
using StorageLab.Runs.Databases;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

/// <summary>Creates, lists and revokes the tokens of the HTTP API.</summary>
public sealed class ApiTokens(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    : CredentialStore<ApiToken>(databases, clock)
{
    // The prefix lets a scanner, or a person, tell what a leaked secret is.
    private const string Prefix = "slab_";

    private static readonly TimeSpan MinTimeBetweenNotes = TimeSpan.FromMinutes(1);

    /// <summary>Creates a token and returns its secret.</summary>
    /// <exception cref="InputException">The label is empty or too long.</exception>
    public string Create(string accountId, string label, DateTime? expiresAt)
    {
        var trimmedLabel = Credential.ParseLabel(label);
        if (trimmedLabel.Length == 0)
        {
            throw new InputException("Say what the token is for.");
        }

        var token = new ApiToken
        {
            AccountId = accountId,
            Label = trimmedLabel,
            ExpiresAt = expiresAt,
        };
        return Add(token, Prefix);
    }

    /// <summary>Lists an account's unexpired tokens, the newest first. A null id lists everyone's.</summary>
    public List<ApiToken> List(string? accountId)
    {
        using var db = Open();
        return Unexpired(db)
            .Include(token => token.Account)
            .Where(token => accountId == null || token.AccountId == accountId)
            .OrderByDescending(token => token.CreatedAt)
            .ToList();
    }

    public void Revoke(string id) => Remove(token => token.Id == id);

    /// <summary>
    /// Records that the token has been used. It does so at most once a minute, so that a request which only reads
    /// seldom has to write.
    /// </summary>
    public void NoteUse(ApiToken token)
    {
        var now = Now;
        if (token.UsedAt is { } lastUse && now - lastUse <= MinTimeBetweenNotes)
        {
            return;
        }

        try
        {
            using var db = Open();
            db.Set<ApiToken>()
                .Where(other => other.Id == token.Id)
                .ExecuteUpdate(set => set.SetProperty(other => other.UsedAt, now));
        }
        catch (Exception cause) when (StorageFault.Of(cause) is { IsFull: true })
        {
            // A token must still work on a full disk, since it may be needed to free some space.
        }
    }

    internal override IQueryable<ApiToken> InForce(StorageLabDb db) =>
        Unexpired(db).Include(token => token.Account).Where(token => !token.Account!.IsDisabled);
}
