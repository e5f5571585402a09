using Microsoft.AspNetCore.Components;
using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Accounts;

/// <summary>Opens a dialog that makes a share link for some runs or for a sweep.</summary>
public sealed partial class ShareButton(
    CurrentUser currentUser,
    Sharing sharing,
    NavigationManager navigation,
    TimeProvider clock
)
{
    private readonly Attempt attempt = new();
    private string days = Lifetime.DefaultDays;
    private NewLink? newLink;

    [Parameter]
    public IReadOnlyList<string> RunIds { get; set; } = [];

    [Parameter]
    public string? SweepId { get; set; }

    private bool MayShare => currentUser.Visitor.Account is not null && currentUser.HasRole(Role.Member);

    private string SubjectIds => SweepId ?? string.Join(',', RunIds);

    private string DescribeSubject()
    {
        if (SweepId is not null)
        {
            return "this sweep and its runs";
        }

        return RunIds.Count == 1 ? "this run" : "these runs";
    }

    private void CreateLink() =>
        attempt.Try(() =>
        {
            var (_, folder) = sharing.Create(RunIds, SweepId, Lifetime.GetExpiry(days, clock));

            // The page's own address follows the secret, so that the guest gets the same view.
            var page = navigation.ToBaseRelativePath(navigation.Uri);
            newLink = new NewLink(SubjectIds, navigation.BaseUri + folder + page);
        });

    /// <summary>A link that has just been made. It is shown only while the page shows the same runs or sweep.</summary>
    private sealed record NewLink(string SubjectIds, string Url);
}
