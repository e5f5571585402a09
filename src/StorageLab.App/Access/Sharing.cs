using StorageLab.App.Components.Results;
using StorageLab.Core;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Makes share links for the visitor.</summary>
public sealed class Sharing(CurrentUser currentUser, VisibleRuns visible, ShareLinks shares)
{
    /// <summary>Returns the link, and the folder of the site under which it shows its pages.</summary>
    /// <exception cref="InputException">What it names is not there, or the dashboard has no sign-in.</exception>
    public (ShareLink Link, string Folder) Create(IReadOnlyList<string> runIds, string? sweepId, DateTime? expiresAt)
    {
        if (currentUser.Visitor.Account is not { } account || !currentUser.May(Role.Member))
        {
            throw new InputException(
                "Share links are made by members who have signed in. Without sign-in, any page's own address serves."
            );
        }

        if (sweepId is null ? runIds.Count is 0 or > Comparison.MaxRuns : runIds.Count > 0)
        {
            throw new InputException($"A share link shows a sweep, or 1 to {Comparison.MaxRuns} runs.");
        }

        var runs = runIds
            .Distinct()
            .Select(id => visible.Find(id) ?? throw new InputException($"There is no run {InputException.Quote(id)}."))
            .ToList();
        var label =
            sweepId is not null
                ? Display.Label(
                    visible.FindSweep(sweepId)
                        ?? throw new InputException($"There is no sweep {InputException.Quote(sweepId)}.")
                )
            : runs is [var only] ? $"Run {Display.Label(only)}"
            : $"Comparison of {string.Join(", ", runs.Select(run => $"#{run.Number}"))}";
        var link = new ShareLink
        {
            AccountId = account.Id,
            Label = label,
            RunIds = string.Join(',', runs.Select(run => run.Id)),
            SweepId = sweepId,
            ExpiresAt = expiresAt,
        };
        return (link, $"{SiteAddress.SharedFolder}/{shares.Create(link)}/");
    }
}
