using Microsoft.Extensions.Hosting;
using StorageLab.Core;

namespace StorageLab.Runs.Databases;

/// <summary>Every server and worker on SQLite shares a file lock, so that the database is not moved from under them.</summary>
internal sealed class SqliteUse(DataFolder folder) : IHostedService, IDisposable
{
    private FileStream? shared;

    /// <exception cref="InputException">A server or a worker is running.</exception>
    public static FileStream Exclude(DataFolder folder) =>
        Lock(
            folder,
            FileShare.None,
            "A server or a worker is using the SQLite database, and what it stores from now on would be left behind. Stop it first."
        );

    public Task StartAsync(CancellationToken cancellationToken)
    {
        shared = folder.Postgres is null
            ? Lock(folder, FileShare.ReadWrite, "The database is being moved. Try again when that has ended.")
            : null;
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => shared?.Dispose();

    private static FileStream Lock(DataFolder folder, FileShare share, string whenTaken)
    {
        var path = Path.Combine(folder.Root, "use.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, share);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                cause is IOException && File.Exists(path)
                    ? whenTaken
                    : $"The data folder {folder.Root} cannot be used: {cause.Message}",
                cause
            );
        }
    }
}
