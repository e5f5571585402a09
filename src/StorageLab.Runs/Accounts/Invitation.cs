namespace StorageLab.Runs.Accounts;

/// <summary>A credential that works once, either to create an account or to give an account a new password.</summary>
public sealed class Invitation : Credential
{
    public Role Role { get; init; }

    /// <summary>The name of the account whose password is set, or null if the invitation creates an account.</summary>
    public string? Resets { get; init; }

    /// <summary>The name of the administrator who made it, or null if it was made on the server itself.</summary>
    public string? CreatedBy { get; init; }

    /// <summary>
    /// Whether a server printed this invitation because it started without an administrator. Such an invitation is void
    /// once there is one.
    /// </summary>
    public bool IsSetup { get; init; }
}
