using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Accounts;

namespace StorageLab.App.Components.Accounts;

/// <summary>Makes, lists and revokes API tokens.</summary>
public sealed partial class TokenCard(CurrentUser currentUser, ApiTokens tokens, TimeProvider clock)
{
    private readonly Attempt attempt = new();
    private string label = "";
    private string days = Lifetime.DefaultDays;
    private string? secret;

    private void Create() =>
        attempt.Try(() =>
        {
            secret = tokens.Create(currentUser.Visitor.Account!.Id, label, Lifetime.GetExpiry(days, clock));
            label = "";
        });

    private void Revoke(string id)
    {
        secret = null;
        attempt.Try(() => tokens.Revoke(id));
    }
}
