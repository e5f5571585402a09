using Microsoft.AspNetCore.Identity;

namespace StorageLab.Runs.Accounts;

/// <summary>
/// A person who can sign in. Runs record the account's name, so an account may be disabled, but is never renamed or
/// deleted.
/// </summary>
public sealed class Account : IdentityUser
{
    public Role Role { get; init; }

    public bool IsDisabled { get; init; }

    public DateTime CreatedAt { get; init; }
}
