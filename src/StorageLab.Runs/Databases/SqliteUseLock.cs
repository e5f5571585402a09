using Microsoft.Extensions.Hosting;
using StorageLab.Core;

namespace StorageLab.Runs.Databases;

/// <summary>
/// A file lock that every server and worker on SQLite shares while it runs, so that the database is not moved from
/// under them.
/// </summary>
internal sealed class SqliteUseLock(DataFolder folder) : IHostedService, IDisposable
{
    private FileStream? sharedLock;

    /// <summary>Keeps servers and workers from starting until the returned stream is disposed.</summary>
    /// <exception cref="InputException">A server or a worker is running.</exception>
    public static FileStream TakeExclusive(DataFolder folder) =>
        Take(
            folder,
            FileShare.None,
            "A server or a worker is using the SQLite database, and what it stores from now on would be left behind. "
                + "Stop it first."
        );

    public Task StartAsync(CancellationToken cancellationToken)
    {
        if (folder.Postgres is null)
        {
            sharedLock = Take(
                folder,
                FileShare.ReadWrite,
                "The database is being moved. Try again when that has ended."
            );
        }

        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => sharedLock?.Dispose();

    private static FileStream Take(DataFolder folder, FileShare share, string messageIfHeld)
    {
        var path = Path.Combine(folder.Root, "use.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, share);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            var isHeld = cause is IOException && File.Exists(path);
            var message = isHeld ? messageIfHeld : $"The data folder {folder.Root} cannot be used: {cause.Message}";
            throw new InputException(message, cause);
        }
    }
}
