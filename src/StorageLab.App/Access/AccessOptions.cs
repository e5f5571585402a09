using System.Net;

namespace StorageLab.App.Access;

/// <summary>The settings that say who may use a dashboard, and how they reach it.</summary>
public sealed record AccessOptions
{
    /// <summary>Only on loopback may sign-in be off. Whoever reaches the port may then do everything.</summary>
    public required bool NeedsSignIn { get; init; }

    /// <summary>The address that browsers use, if it is not the one that the server listens on.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The networks whose X-Forwarded headers are trusted, in addition to loopback.</summary>
    public IReadOnlyList<IPNetwork> Proxies { get; init; } = [];

    /// <summary>The provider for single sign-on, or null if there is none.</summary>
    public OpenIdProvider? Provider { get; init; }

    /// <summary>The average rate of requests that each visitor is allowed.</summary>
    public required int RequestsPerSecond { get; init; }
}
