using System.Security.Cryptography;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Runs.Datasets;

/// <summary>Keeps files under their SHA-256. A file appears there whole or not at all.</summary>
public sealed partial class ContentStore(DataFolder folder)
{
    public const long MaxBytes = 100_000_000_000;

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

    /// <summary>Removes what killed servers left half uploaded. An upload in progress was written to more recently.</summary>
    internal void RemoveAbandoned(DateTime now)
    {
        foreach (
            var file in Directory
                .CreateDirectory(folder.Incoming)
                .EnumerateFiles()
                .Where(file => now - file.LastWriteTimeUtc > TimeSpan.FromHours(1))
        )
        {
            file.Delete();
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
        var buffer = new byte[1 << 18];
        for (int read; (read = await content.ReadAsync(buffer, cancellation)) > 0; )
        {
            if (file.Position + read > MaxBytes)
            {
                throw new InputException(
                    $"The file is larger than the limit of {NumberText.Bytes(MaxBytes)}. Compress it, or upload a part."
                );
            }

            hash.AppendData(buffer, 0, read);
            await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
        }

        file.Flush(flushToDisk: true);
        return file.Position > 0
            ? (Convert.ToHexStringLower(hash.GetHashAndReset()), file.Position)
            : throw new InputException("The file is empty.");
    }
}
