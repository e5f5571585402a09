using System.Formats.Tar;
using System.IO.Compression;

namespace StorageLab.Core.Packing;

/// <summary>A file or directory of an archive. A symbolic link has the size of its target's name, and a hard link that of its file.</summary>
public readonly record struct ListedFile(string Path, long Bytes, bool IsDirectory = false);

public static class ArchiveListing
{
    /// <summary>What a zip or a tar holds, compressed or not; null for any other file.</summary>
    /// <exception cref="InputException">The archive is damaged, or has more than <paramref name="most"/> entries.</exception>
    public static List<ListedFile>? TryRead(InputFile file, int most, Action<double>? progress = null)
    {
        using var content = new ContentStream(file, opensArchives: false);
        var files = new List<ListedFile>();
        var sizes = new Dictionary<string, long>();
        void Add(ListedFile entry) =>
            files.Add(
                files.Count < most
                    ? entry
                    : throw content.Refusal($"has more than {Text.NumberText.Plain(most)} entries, which is the limit")
            );
        try
        {
            if (ContentStream.IsZip(content.Start.Span) && content.Layers.Count == 0)
            {
                using var zip = new ZipArchive(file.Open(), ZipArchiveMode.Read);
                zip.Entries.ToList()
                    .ForEach(entry =>
                        Add(
                            new ListedFile(
                                entry.FullName.Replace('\\', '/'),
                                entry.Length,
                                entry.FullName is [.., '/' or '\\']
                            )
                        )
                    );
                return files;
            }

            using var tar = ContentStream.IsTar(content.Start.Span) ? new TarReader(content, leaveOpen: true) : null;
            while (tar?.GetNextEntry() is { } entry)
            {
                progress?.Invoke(content.Progress);
                sizes[entry.Name] = entry.EntryType switch
                {
                    TarEntryType.HardLink => sizes.GetValueOrDefault(entry.LinkName),
                    TarEntryType.SymbolicLink => System.Text.Encoding.UTF8.GetByteCount(entry.LinkName),
                    _ => entry.Length,
                };
                if (entry.EntryType != TarEntryType.GlobalExtendedAttributes)
                {
                    Add(new ListedFile(entry.Name, sizes[entry.Name], entry.EntryType == TarEntryType.Directory));
                }
            }

            return tar is null ? null : files;
        }
        catch (Exception cause)
            when (cause
                    is InvalidDataException
                        or IOException
                        or NotSupportedException
                        or OverflowException
                        or FormatException
                        or InvalidOperationException
                        or ArgumentException
            )
        {
            throw content.Refusal(
                "is an archive that is damaged, cut short, or has entries of a kind that is not read, such as sparse files",
                cause
            );
        }
    }
}
