using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>An OpenID Connect provider, and StorageLab's registration with it.</summary>
/// <param name="Authority">The address under which the provider's metadata is found.</param>
/// <param name="ClientSecret">StorageLab's secret at the provider, or null for a public client.</param>
/// <param name="UninvitedRole">
/// The role given to someone whom the provider vouches for, and who has no account. If it is null, such a person needs
/// an invitation.
/// </param>
public sealed record OpenIdProvider(Uri Authority, string ClientId, string? ClientSecret, Role? UninvitedRole);
