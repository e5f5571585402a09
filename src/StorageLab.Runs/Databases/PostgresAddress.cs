using Microsoft.AspNetCore.WebUtilities;
using Npgsql;
using StorageLab.Core;

namespace StorageLab.Runs.Databases;

/// <summary>
/// Reads the address that an operator gives for the database. No message repeats it, since it may hold a password.
/// </summary>
public static class PostgresAddress
{
    // PostgreSQL allows 100 connections unless told otherwise, and Npgsql would let one process take them all.
    private const int DefaultPoolSize = 20;

    // A machine that loses power or its network closes no connection. The server would keep its locks for up to two
    // hours, and every queue monitor would wait for them. These options end the connection after 20 s of silence, which
    // is within the 30 s that a command waits.
    private const string KeepAliveOptions =
        "-c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=2 -c tcp_user_timeout=20000";

    /// <summary>Turns Npgsql's keywords or a postgres:// URL into a connection string with our defaults.</summary>
    /// <exception cref="InputException">The text is neither, or names no host or no database.</exception>
    public static string Parse(string text)
    {
        try
        {
            var settings = IsUrl(text) ? ParseUrl(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
            ApplyDefaults(settings);
            if (string.IsNullOrEmpty(settings.Host) || string.IsNullOrEmpty(settings.Database))
            {
                throw new FormatException();
            }

            return settings.ConnectionString;
        }
        catch (Exception cause)
            when (cause is ArgumentException or FormatException or KeyNotFoundException or InvalidCastException)
        {
            // The cause is left out, since its message may quote the text.
            throw new InputException(
                "The database is not a PostgreSQL connection string. "
                    + "Write Host=HOST;Database=NAME;Username=USER;Password=PASSWORD, "
                    + "or postgres://USER:PASSWORD@HOST/NAME."
            );
        }
    }

    /// <summary>Names the database for a message, without the user or the password.</summary>
    public static string Describe(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        return $"PostgreSQL database {settings.Database} at {settings.Host}:{settings.Port}";
    }

    private static bool IsUrl(string text) =>
        text.StartsWith("postgres://", StringComparison.Ordinal)
        || text.StartsWith("postgresql://", StringComparison.Ordinal);

    private static NpgsqlConnectionStringBuilder ParseUrl(Uri url)
    {
        var userAndPassword = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.IsDefaultPort ? NpgsqlConnection.DefaultPort : url.Port,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = userAndPassword[0].Length > 0 ? userAndPassword[0] : null,
            Password = userAndPassword.ElementAtOrDefault(1),
        };
        foreach (var (name, values) in QueryHelpers.ParseQuery(url.Query))
        {
            // Where libpq has verify-full, Npgsql has VerifyFull.
            var value = values.ToString();
            settings[name] = name == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }

        return settings;
    }

    /// <summary>Fills in the settings that the operator has not given.</summary>
    private static void ApplyDefaults(NpgsqlConnectionStringBuilder settings)
    {
        if (!settings.ShouldSerialize("Maximum Pool Size"))
        {
            settings.MaxPoolSize = DefaultPoolSize;
        }

        settings.ApplicationName ??= "storagelab";
        settings.Options ??= KeepAliveOptions;

        // Npgsql tries Kerberos first, and complains on every system that lacks its library.
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
        {
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        }
    }
}
