using StorageLab.Runs.Accounts;

namespace StorageLab.App.Access;

/// <summary>
/// The user of one request, or of one open page's connection. Until <see cref="Visitor"/> is set, nothing is allowed.
/// </summary>
public sealed class CurrentUser
{
    public Visitor Visitor { get; internal set; } = Visitor.Nobody;

    /// <summary>The name that the user's runs are recorded under, or null if they have no account.</summary>
    public string? Name => Visitor.Account?.UserName;

    /// <summary>
    /// The id of the account whose tokens and share links the user manages. It is null for an administrator, who
    /// manages everyone's.
    /// </summary>
    public string? ManagedAccountId
    {
        get
        {
            if (HasRole(Role.Administrator))
            {
                return null;
            }

            // The empty id matches no account, whereas null would match all of them.
            return Visitor.Account?.Id ?? "";
        }
    }

    /// <summary>The link to the user's start page, which for a guest is the page that was shared.</summary>
    public string Home => Visitor.Share is { } share ? Links.Shared(share) : Links.Home;

    /// <summary>Returns true if the user has this role or a higher one.</summary>
    public bool HasRole(Role needed) => Visitor.Role >= needed;
}
