using System.Net;

namespace StorageLab.App.Access;

/// <summary>Who may use a dashboard, and how they reach it.</summary>
public sealed record AccessOptions
{
    /// <summary>False only on loopback, where whoever reaches the port may do everything.</summary>
    public required bool NeedsSignIn { get; init; }

    /// <summary>The address that browsers use, if it is not the one listened on.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>Whose X-Forwarded headers are believed, besides loopback's.</summary>
    public IReadOnlyList<IPNetwork> Proxies { get; init; } = [];

    public OpenIdProvider? Provider { get; init; }

    /// <summary>For each visitor, on average.</summary>
    public required int RequestsPerSecond { get; init; }
}

/// <param name="Authority">Where its metadata is found.</param>
/// <param name="ClientId">StorageLab's, at the provider.</param>
/// <param name="ClientSecret">Null for a public client.</param>
/// <param name="Uninvited">The role of whoever it vouches for and has no account; null if they need an invitation.</param>
public sealed record OpenIdProvider(
    Uri Authority,
    string ClientId,
    string? ClientSecret,
    Runs.Accounts.Role? Uninvited
);
