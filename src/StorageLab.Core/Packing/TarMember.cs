using System.Formats.Tar;
using StorageLab.Core.Text;

namespace StorageLab.Core.Packing;

/// <summary>One file of a tar archive. A tar has no index, so a second data file comes to light only when the first has been read.</summary>
internal sealed class TarMember : ForwardStream
{
    private readonly Stream archive;
    private readonly TarReader reader;
    private readonly MemberChoice choice;
    private readonly TarEntry entry;
    private readonly Action<string> warn;
    private readonly List<string> passed = [];
    private bool hasEnded;

    public TarMember(Stream archive, InputFile file, Action<string> warn)
    {
        this.archive = archive;
        this.warn = warn;
        reader = new TarReader(archive, leaveOpen: true);
        choice = new MemberChoice(file);
        entry = NextWanted() ?? throw choice.None(passed);
    }

    public string Name => entry.Name;

    protected override int ReadSome(Span<byte> buffer)
    {
        var read = hasEnded ? 0 : entry.DataStream!.Read(buffer);
        if (read == 0 && !hasEnded)
        {
            hasEnded = true;
            CheckRest();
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

    private void CheckRest()
    {
        // People sample a large archive by keeping its first lines, header and all.
        if (Position < entry.Length)
        {
            warn(
                $"The tar archive is cut short: it has {NumberText.Bytes(Position)} of the {NumberText.Bytes(entry.Length)} that its header announces."
            );
        }
        else if (!choice.IsNamed)
        {
            if (NextWanted() is { } other)
            {
                throw choice.Several([Name, other.Name]);
            }

            // A compressor's checksum comes last, and is checked only if it is reached.
            archive.CopyTo(Null);
        }
    }

    private TarEntry? NextWanted()
    {
        while (reader.GetNextEntry() is { } next)
        {
            if (
                next is
                {
                    EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile,
                    DataStream: not null
                }
            )
            {
                if (choice.Wants(next.Name))
                {
                    return next;
                }

                passed.AddRange(passed.Count < 100 ? [next.Name] : []);
            }
        }

        return null;
    }
}
