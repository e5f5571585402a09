using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Whoever makes a request, and the role that they have.</summary>
/// <param name="Account">The visitor's account. On a dashboard without sign-in, nobody has one.</param>
/// <param name="Share">The share link that a guest came by, or null for anyone else.</param>
public sealed record Visitor(Role Role, Account? Account = null, ShareLink? Share = null)
{
    public static Visitor Nobody { get; } = new(Role.Nobody);

    public bool HasSameAccessAs(Visitor other) =>
        Role == other.Role && Account?.Id == other.Account?.Id && Share?.Id == other.Share?.Id;
}
