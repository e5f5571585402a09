namespace StorageLab.Runs.Accounts;

/// <summary>A credential that acts as its account over the HTTP API.</summary>
public sealed class ApiToken : Credential
{
    public required string AccountId { get; init; }

    public Account? Account { get; init; }

    /// <summary>The time of the token's last use, to within a minute, or null if it has not been used.</summary>
    public DateTime? UsedAt { get; init; }
}
