namespace StorageLab.Runs.Accounts;

/// <summary>Each may do all that those before it may. An account has one of the last three.</summary>
public enum Role
{
    Nobody,

    /// <summary>Holds a share link, and reads what that names.</summary>
    Guest,

    /// <summary>Reads everything.</summary>
    Viewer,

    /// <summary>Uploads, runs, edits and shares.</summary>
    Member,

    /// <summary>Manages people.</summary>
    Administrator,
}

public static class Roles
{
    public static IReadOnlyList<Role> OfAccounts { get; } = [Role.Viewer, Role.Member, Role.Administrator];

    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    /// <exception cref="Core.InputException">No account can have it.</exception>
    public static Role Parse(string? name) =>
        OfAccounts.Cast<Role?>().FirstOrDefault(role => role?.Name() == name)
        ?? throw new Core.InputException(
            $"{Core.InputException.Quote(name ?? "")} is no role. The roles are {string.Join(", ", OfAccounts.Select(Name))}."
        );
}
