using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using StorageLab.Core;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs.Accounts;

/// <summary>
/// A right that is granted to whoever holds a random secret. Only the secret's hash is stored, and revoking the
/// credential deletes its row.
/// </summary>
public abstract class Credential
{
    private const int MaxLabelCharacters = 100;
    private const int SecretBytes = 24;

    public string Id { get; private init; } = RunFactory.NewId();

    public string Hash { get; private set; } = "";

    /// <summary>What the credential is for, so that it can be recognised without its secret.</summary>
    public required string Label { get; init; }

    public DateTime CreatedAt { get; private set; }

    /// <summary>The time at which the credential expires, or null if it never does.</summary>
    public DateTime? ExpiresAt { get; init; }

    // A secret has 192 random bits, so a fast hash without salt is enough, and can be looked up.
    public static string HashOf(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>Returns the label without the spaces around it.</summary>
    /// <exception cref="InputException">The label is too long.</exception>
    internal static string ParseLabel(string text)
    {
        if (text.Length > MaxLabelCharacters)
        {
            throw new InputException($"That is longer than {MaxLabelCharacters} characters.");
        }

        return text.Trim();
    }

    /// <summary>Generates the secret and returns it. Only its hash is kept, so it cannot be had again.</summary>
    /// <exception cref="InputException">The time of expiry has passed already.</exception>
    internal string GenerateSecret(DateTime now, string prefix)
    {
        if (ExpiresAt <= now)
        {
            throw new InputException("The time of expiry has passed already.");
        }

        var secret = prefix + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(SecretBytes));
        Hash = HashOf(secret);
        CreatedAt = now;
        return secret;
    }
}
