using Microsoft.AspNetCore.WebUtilities;
using Npgsql;
using StorageLab.Core;

namespace StorageLab.Runs.Databases;

/// <summary>Reads what an operator gives as the database. No message repeats it, since it may hold a password.</summary>
public static class PostgresAddress
{
    // PostgreSQL allows 100 connections unless told otherwise, and Npgsql would let one process take them all.
    private const int UsualPoolSize = 20;

    // A machine that loses power or its network closes no connection. The server would keep its locks for up to two hours, and every sweeper would wait for them.
    // This ends them after 20 s of silence, which is within the 30 s that a command waits.
    private const string DropVanished =
        "-c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=2 -c tcp_user_timeout=20000";

    /// <summary>Takes Npgsql's keywords or a postgres:// URL, and returns the former.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static string Parse(string text)
    {
        try
        {
            var it =
                text.StartsWith("postgres://", StringComparison.Ordinal)
                || text.StartsWith("postgresql://", StringComparison.Ordinal)
                    ? FromUrl(new Uri(text))
                    : new NpgsqlConnectionStringBuilder(text);
            it.MaxPoolSize = it.ShouldSerialize("Maximum Pool Size") ? it.MaxPoolSize : UsualPoolSize;
            it.ApplicationName ??= "storagelab";
            it.Options ??= DropVanished;

            // Npgsql tries Kerberos first, and complains on every system that lacks its library.
            it.GssEncryptionMode = it.ShouldSerialize("GSS Encryption Mode")
                ? it.GssEncryptionMode
                : GssEncryptionMode.Disable;
            return string.IsNullOrEmpty(it.Host) || string.IsNullOrEmpty(it.Database)
                ? throw new FormatException()
                : it.ConnectionString;
        }
        catch (Exception cause)
            when (cause is ArgumentException or FormatException or KeyNotFoundException or InvalidCastException)
        {
            throw new InputException(
                "The database is not a PostgreSQL connection string. Write Host=HOST;Database=NAME;Username=USER;Password=PASSWORD, or postgres://USER:PASSWORD@HOST/NAME."
            );
        }
    }

    public static string Describe(string connectionString)
    {
        var it = new NpgsqlConnectionStringBuilder(connectionString);
        return $"PostgreSQL database {it.Database} at {it.Host}:{it.Port}";
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        var it = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.IsDefaultPort ? NpgsqlConnection.DefaultPort : url.Port,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
        };
        foreach (var (name, value) in QueryHelpers.ParseQuery(url.Query))
        {
            it[name] = name == "sslmode" ? $"{value}".Replace("-", "", StringComparison.Ordinal) : $"{value}";
        }

        return it;
    }
}
