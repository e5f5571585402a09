using StorageLab.Core;

namespace StorageLab.Runs.Accounts;

/// <summary>Names and parses the roles.</summary>
public static class Roles
{
    /// <summary>The roles that an account can have.</summary>
    public static IReadOnlyList<Role> OfAccounts { get; } = [Role.Viewer, Role.Member, Role.Administrator];

    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    /// <exception cref="InputException">The name is not that of a role which an account can have.</exception>
    public static Role Parse(string? name)
    {
        foreach (var role in OfAccounts)
        {
            if (role.Name() == name)
            {
                return role;
            }
        }

        var names = string.Join(", ", OfAccounts.Select(Name));
        throw new InputException($"{InputException.Quote(name ?? "")} is no role. The roles are {names}.");
    }
}
