using System.Security.Cryptography;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Runs.Datasets;

/// <summary>Keeps files under their SHA-256 hash. A file appears in the store whole or not at all.</summary>
public sealed partial class ContentStore(DataFolder folder)
{
    public const long MaxBytes = 100_000_000_000;

    private const int BufferBytes = 1 << 18;

    // An upload that is still in progress has been written to more recently than this.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(1);

    /// <exception cref="InputException">The content is empty or too large.</exception>
    public async Task<(string Sha256, long Bytes)> AddAsync(Stream content, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder.Incoming);
        var partial = Path.Combine(folder.Incoming, Guid.NewGuid().ToString("N"));
        try
        {
            var (sha256, bytes) = await WriteAsync(content, partial, cancellation);
            var path = folder.Content(sha256);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(partial, path, overwrite: true);
            return (sha256, bytes);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>Deletes the files that killed servers have left half uploaded.</summary>
    internal void RemoveAbandoned(DateTime now)
    {
        var incoming = Directory.CreateDirectory(folder.Incoming);
        foreach (var file in incoming.EnumerateFiles())
        {
            if (now - file.LastWriteTimeUtc > AbandonedAfter)
            {
                file.Delete();
            }
        }
    }

    private static async Task<(string Sha256, long Bytes)> WriteAsync(
        Stream content,
        string path,
        CancellationToken cancellation
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await using var file = File.Create(path);
        var buffer = new byte[BufferBytes];
        while (true)
        {
            var bytesRead = await content.ReadAsync(buffer, cancellation);
            if (bytesRead == 0)
            {
                break;
            }

            if (file.Position + bytesRead > MaxBytes)
            {
                throw new InputException(
                    $"The file is larger than the limit of {NumberText.Bytes(MaxBytes)}. Compress it, or upload a part."
                );
            }

            hash.AppendData(buffer, 0, bytesRead);
            await file.WriteAsync(buffer.AsMemory(0, bytesRead), cancellation);
        }

        file.Flush(flushToDisk: true);
        if (file.Position == 0)
        {
            throw new InputException("The file is empty.");
        }

        return (Convert.ToHexStringLower(hash.GetHashAndReset()), file.Position);
    }
}
