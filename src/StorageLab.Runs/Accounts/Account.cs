using Microsoft.AspNetCore.Identity;

namespace StorageLab.Runs.Accounts;

/// <summary>Runs record its name, so an account is disabled, and never renamed or deleted.</summary>
public sealed class Account : IdentityUser
{
    public Role Role { get; init; }

    public bool IsDisabled { get; init; }

    public DateTime CreatedAt { get; init; }
}
