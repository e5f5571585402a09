using Microsoft.EntityFrameworkCore;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Accounts;

public sealed class ShareLinks(IDbContextFactory<StorageLabDb> databases, TimeProvider clock)
    : CredentialStore<ShareLink>(databases, clock)
{
    /// <summary>Returns the secret.</summary>
    /// <exception cref="Core.InputException">It would have expired already.</exception>
    public string Create(ShareLink link) => Add(link);

    /// <summary>One account's, or for null everyone's, the newest first.</summary>
    public List<ShareLink> List(string? accountId)
    {
        using var db = Open();
        return
        [
            .. Unexpired(db)
                .Include(link => link.Account)
                .Where(link => accountId == null || link.AccountId == accountId)
                .OrderByDescending(link => link.CreatedAt),
        ];
    }

    /// <summary>False if there is no such link among those that <see cref="List"/> gives.</summary>
    public bool Revoke(string id, string? accountId) =>
        Remove(link => link.Id == id && (accountId == null || link.AccountId == accountId)) == 1;

    /// <summary>Those of the runs that it shows, in their order. A sweep's change when some are retried.</summary>
    public List<string> Shown(ShareLink link, IReadOnlyList<string> runIds)
    {
        using var db = Open();
        return
        [
            .. runIds.Intersect(
                link.SweepId is null
                    ? link.ReadRunIds()
                    : db
                        .Sweeps.Where(sweep => sweep.Id == link.SweepId)
                        .SelectMany(sweep => sweep.Members)
                        .Select(member => member.Run!.Id)
                        .Where(id => runIds.Contains(id))
            ),
        ];
    }

    internal override IQueryable<ShareLink> InForce(StorageLabDb db) =>
        Unexpired(db).Where(link => !link.Account!.IsDisabled && link.Account.Role != Role.Viewer);
}
