using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>Who is asking. A guest has a share link, and on a dashboard without sign-in nobody has an account.</summary>
public sealed record Visitor(Role Role, Account? Account = null, ShareLink? Share = null)
{
    public static Visitor Nobody { get; } = new(Role.Nobody);

    public bool HasPowersOf(Visitor other) =>
        (Role, Account?.Id, Share?.Id) == (other.Role, other.Account?.Id, other.Share?.Id);
}

/// <summary>The visitor of one request, or of one page's connection. Until it is known, nothing is allowed.</summary>
public sealed class CurrentUser
{
    public Visitor Visitor { get; internal set; } = Visitor.Nobody;

    /// <summary>What runs record.</summary>
    public string? Name => Visitor.Account?.UserName;

    /// <summary>Whose tokens and share links they manage: their own, or for an administrator everyone's, which is null.</summary>
    public string? Manages => May(Role.Administrator) ? null : Visitor.Account?.Id ?? "";

    /// <summary>Where they start.</summary>
    public string Home => Visitor.Share is { } share ? Links.Shared(share) : Links.Home;

    public bool May(Role needed) => Visitor.Role >= needed;
}
