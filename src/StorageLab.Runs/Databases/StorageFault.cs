using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace StorageLab.Runs.Databases;

/// <summary>A failure that is no fault of the request or of the code, and that passes when the operator acts.</summary>
public sealed record StorageFault(bool IsFull, string Message)
{
    private const int UnixNoSpace = 28;
    private const int LinuxOverQuota = 122;
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    private static readonly StorageFault Full = new(
        true,
        "The server's disk is full, so this could not be stored. Try again once space has been freed."
    );
    private static readonly StorageFault Away = new(false, "The database does not answer. Try again in a moment.");

    /// <summary>Null for any other exception.</summary>
    public static StorageFault? Of(Exception? cause) =>
        cause switch
        {
            null => null,
            SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
            or PostgresException { SqlState: PostgresErrorCodes.DiskFull } => Full,
            IOException { HResult: UnixNoSpace or LinuxOverQuota or WindowsDiskFull } => Full,
            SqliteException
            {
                SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED or SQLitePCL.raw.SQLITE_IOERR
            } => Away,
            PostgresException { IsTransient: true } or (NpgsqlException and not PostgresException) => Away,

            // Npgsql passes on a failed look-up of its host as it is, and a container's name is unknown while it restarts.
            SocketException
            {
                SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData
            } => Away,
            _ => Of(cause.InnerException),
        };
}
