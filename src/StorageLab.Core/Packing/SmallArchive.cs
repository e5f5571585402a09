using System.Formats.Tar;
using System.IO.Compression;

namespace StorageLab.Core.Packing;

/// <summary>An archive of small files that name each other. Nothing is written to disk, and no name leads outside it.</summary>
public static class SmallArchive
{
    private const long MaxMemberBytes = 4_000_000;
    private const long MaxBytes = 64_000_000;
    private const int MaxMembers = 2000;

    /// <summary>The small members of a zip or tar archive; null if the file is no sound archive, or has no member that <paramref name="isWanted"/>.</summary>
    public static IReadOnlyList<InputFile>? TryRead(InputFile file, Func<string, bool> isWanted)
    {
        var members = new Dictionary<string, InputFile>();
        using var content = new ContentStream(file, opensArchives: false);
        using var stored = file.Open();
        try
        {
            var total = 0L;
            foreach (
                var (name, length, open) in Entries(content, stored)
                    .Take(MaxMembers)
                    .TakeWhile(_ => total < MaxBytes && content.Position < MaxBytes)
            )
            {
                var path = Normalized(name);
                if (
                    length <= MaxMemberBytes
                    && !path.Contains("__MACOSX/", StringComparison.Ordinal)
                    && !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal)
                )
                {
                    var bytes = new byte[length];
                    open().ReadExactly(bytes);
                    total += length;
                    members[path] = InputFile.FromBytes(path, bytes) with
                    {
                        Beside = other => members.GetValueOrDefault(Normalized($"{path}/../{other}")),
                    };
                }
            }
        }
        catch (Exception cause)
            when (cause
                    is InvalidDataException
                        or IOException
                        or NotSupportedException
                        or OverflowException
                        or FormatException
                        or InvalidOperationException
            )
        {
            return null;
        }

        return members.Keys.Any(isWanted) ? [.. members.Values] : null;
    }

    private static IEnumerable<(string Name, long Length, Func<Stream> Open)> Entries(
        ContentStream content,
        Stream stored
    )
    {
        if (content.Layers.Count == 0 && ContentStream.IsZip(content.Start.Span))
        {
            using var zip = new ZipArchive(stored, ZipArchiveMode.Read, leaveOpen: true);
            foreach (var entry in zip.Entries.Where(entry => entry.Name.Length > 0))
            {
                yield return (entry.FullName, entry.Length, entry.Open);
            }
        }
        else if (ContentStream.IsTar(content.Start.Span))
        {
            // Passing over a huge member would mean unpacking all of it.
            using var tar = new TarReader(content, leaveOpen: true);
            while (tar.GetNextEntry() is { Length: <= MaxBytes } entry)
            {
                if (
                    entry is { EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile, DataStream: { } data }
                )
                {
                    yield return (entry.Name, entry.Length, () => data);
                }
            }
        }
    }

    private static string Normalized(string path) =>
        string.Join(
            '/',
            path.Split('/', '\\')
                .Where(part => part is not ("" or "."))
                .Aggregate(new List<string>(), (parts, part) =>
                    part == ".." && parts is [.. var above, not ".."] ? above : [.. parts, part]
                )
        );
}
