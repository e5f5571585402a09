using System.Formats.Tar;
using StorageLab.Core.Text;

namespace StorageLab.Core.Packing;

/// <summary>
/// One file of a tar archive. A tar has no index, so a second data file comes to light only when the first has been
/// read.
/// </summary>
internal sealed class TarMember : ForwardStream
{
    private const int MaxSkippedNames = 100;

    private readonly Stream archive;
    private readonly TarReader reader;
    private readonly MemberChoice choice;
    private readonly TarEntry entry;
    private readonly Action<string> warn;
    private readonly List<string> skippedNames = [];
    private bool hasEnded;

    public TarMember(Stream archive, InputFile file, Action<string> warn)
    {
        this.archive = archive;
        this.warn = warn;
        reader = new TarReader(archive, leaveOpen: true);
        choice = new MemberChoice(file);
        entry = FindNextMatch() ?? throw choice.NoMatchError(skippedNames);
    }

    public string Name => entry.Name;

    protected override int ReadSome(Span<byte> buffer)
    {
        if (hasEnded)
        {
            return 0;
        }

        var read = entry.DataStream!.Read(buffer);
        if (read == 0)
        {
            hasEnded = true;
            CheckRestOfArchive();
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            reader.Dispose();
        }

        base.Dispose(disposing);
    }

    private static bool IsFileWithData(TarEntry entry) =>
        entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile
        && entry.DataStream is not null;

    private void CheckRestOfArchive()
    {
        // People sample a large archive by keeping its first lines, header and all.
        if (Position < entry.Length)
        {
            warn(
                $"The tar archive is cut short: it has {NumberText.Bytes(Position)} of the "
                    + $"{NumberText.Bytes(entry.Length)} that its header announces."
            );
        }
        else if (!choice.IsNamed)
        {
            if (FindNextMatch() is { } other)
            {
                throw choice.SeveralMatchesError([Name, other.Name]);
            }

            // A compressor's checksum comes last, and is checked only if it is reached.
            archive.CopyTo(Stream.Null);
        }
    }

    private TarEntry? FindNextMatch()
    {
        while (reader.GetNextEntry() is { } next)
        {
            if (!IsFileWithData(next))
            {
                continue;
            }

            if (choice.Matches(next.Name))
            {
                return next;
            }

            if (skippedNames.Count < MaxSkippedNames)
            {
                skippedNames.Add(next.Name);
            }
        }

        return null;
    }
}
