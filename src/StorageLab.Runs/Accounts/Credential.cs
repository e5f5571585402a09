using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using StorageLab.Core;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Accounts;

/// <summary>What a random secret opens. Only the secret's hash is stored, and revoking it deletes the row.</summary>
public abstract class Credential
{
    private const int MaxLabelCharacters = 100;

    public string Id { get; private init; } = RunFactory.NewId();

    public string Hash { get; private set; } = "";

    /// <summary>What it is for, so that it can be recognised without its secret.</summary>
    public required string Label { get; init; }

    public DateTime CreatedAt { get; private set; }

    /// <summary>Null for never.</summary>
    public DateTime? ExpiresAt { get; init; }

    // A secret has 192 random bits, so a fast hash without salt is enough, and can be looked up.
    public static string HashOf(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    internal static string CheckLabel(string text) =>
        text.Length > MaxLabelCharacters
            ? throw new InputException($"That is longer than {MaxLabelCharacters} characters.")
            : text.Trim();

    /// <summary>Returns the secret, which cannot be had again.</summary>
    /// <exception cref="InputException">It would have expired already.</exception>
    internal string Seal(DateTime now, string prefix = "")
    {
        var secret = prefix + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(24));
        (Hash, CreatedAt) = (
            HashOf(secret),
            ExpiresAt <= now ? throw new InputException("The time of expiry has passed already.") : now
        );
        return secret;
    }
}

/// <summary>Acts as its account over the HTTP API.</summary>
public sealed class ApiToken : Credential
{
    public required string AccountId { get; init; }

    public Account? Account { get; init; }

    public DateTime? UsedAt { get; init; }
}

/// <summary>Shows one run, a comparison of some, or a sweep with its runs, for as long as the account that made it may share.</summary>
public sealed class ShareLink : Credential
{
    public required string AccountId { get; init; }

    public Account? Account { get; init; }

    /// <summary>With commas between them. Empty for a sweep.</summary>
    public required string RunIds { get; init; }

    public string? SweepId { get; init; }

    public string[] ReadRunIds() => RunIds.Split(',', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>Makes one account, or gives one a new password. It is used up by that.</summary>
public sealed class Invitation : Credential
{
    public Role Role { get; init; }

    /// <summary>The name of the account whose password it sets.</summary>
    public string? Resets { get; init; }

    /// <summary>An administrator's name; null if it was made on the server itself.</summary>
    public string? CreatedBy { get; init; }

    /// <summary>Printed at a start without an administrator, and void once there is one.</summary>
    public bool IsSetup { get; init; }
}
