using System.Text;
using StorageLab.Core.Text;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>Checks and mends the slots of one directory, in memory. It knows nothing of chains.</summary>
internal sealed class DirectoryCheck(DirectoryData data, FatLayout layout, string path, List<Finding> findings)
{
    // Windows sets it for an entry that has no short name, and dosfstools then wants a long one.
    private const byte NoShortName = 0x20;

    private int lastNumber;

    public int ExtendedEntries { get; private set; }

    /// <summary>Returns the files and directories. <paramref name="dots"/> is null for the root, and its parent for a directory that has been lost.</summary>
    public List<(RawEntry Entry, string Path)> Run((uint Own, uint? Parent)? dots, bool stripsExtensions)
    {
        if (data.ClearRemnants() is > 0 and var remnants)
        {
            Report(
                Severity.Untidy,
                null,
                $"{NumberText.Count(remnants, "slot")} after the directory's end look like entries.",
                "They are cleared."
            );
        }

        CheckDots(dots);
        var entries = data.Entries();
        CheckLongNames(entries);
        foreach (
            var entry in entries.Where(entry =>
                data[entry.Slot].Flags.HasFlag(EntryFlags.Label)
                && (data[entry.Slot].IsDirectory || data[entry.Slot].Size != 0 || data[entry.Slot].Cluster(layout) != 0)
            )
        )
        {
            Report(
                Severity.Damage,
                ShortName.Decode(data[entry.Slot].Name),
                "It is marked as the volume's label, and has a size or clusters.",
                "The mark is cleared."
            );
            data.Change(entry.Slot).Flags &= ~EntryFlags.Label;
        }

        entries.RemoveAll(entry => data[entry.Slot].Dots > 0 || data[entry.Slot].IsLabel);
        var shortNames = new HashSet<string>();
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var taken = entries.Select(entry => Encoding.Latin1.GetString(data[entry.Slot].Name)).ToHashSet();
        return entries.ConvertAll(entry =>
        {
            string Name() => entry.LongName ?? ShortName.Decode(data[entry.Slot].Name, data[entry.Slot].CaseFlags);
            var shown = Name();
            var isSound =
                ShortName.IsSound(data[entry.Slot].Name)
                && ((data[entry.Slot].CaseFlags & NoShortName) == 0 || entry.LongName is not null);
            var isShortNew = shortNames.Add(Encoding.Latin1.GetString(data[entry.Slot].Name));
            var isNew = names.Add(shown);
            if (!isSound || !isShortNew || !isNew)
            {
                // A long name that is its own stays, over a new short one.
                if (!isNew)
                {
                    data.Delete(entry.FirstSlot, entry.Slot - entry.FirstSlot);
                    entry = new RawEntry(entry.Slot, entry.Slot, null);
                }

                Renumber(entry, taken);
                Report(
                    Severity.Damage,
                    shown,
                    isSound ? "Another entry has the same name." : "Its short name is not valid.",
                    $"It is now {Name()}."
                );
            }

            CheckFields(entry, Name(), stripsExtensions);
            return (entry, $"{path}/{Name()}");
        });
    }

    private void Report(Severity severity, string? name, string problem, string repair) =>
        findings.Add(new Finding(severity, name is null && path.Length > 0 ? path : $"{path}/{name}", problem, repair));

    private void CheckDots((uint Own, uint? Parent)? dots)
    {
        var misplaced = data.Entries()
            .FindAll(entry => data[entry.Slot].Dots > 0 && (dots is null || data[entry.Slot].Dots != entry.Slot + 1));
        misplaced.ForEach(entry => data.Delete(entry.Slot, 1));
        var wrong = new List<int>();
        for (var slot = 0; slot < 2 && dots is var (own, parent); slot++)
        {
            var cluster = slot == 0 ? own : parent ?? data[slot].Cluster(layout);
            if (
                data[slot].Dots != slot + 1
                || data[slot].Cluster(layout) != cluster
                || !data[slot].IsDirectory
                || data[slot].Size != 0
                || (data[slot].CaseFlags & NoShortName) != 0
            )
            {
                data.Change(slot)
                    .MakeDots(
                        slot + 1,
                        layout,
                        cluster,
                        data[slot].Dots > 0 ? data[slot].Stamp : DosTime.Encode(DateTime.MinValue)
                    );
                wrong.Add(slot);
            }
        }

        if (misplaced.Count + wrong.Count > 0)
        {
            Report(
                Severity.Damage,
                null,
                misplaced.Count > 0
                    ? "Its . or .. is out of place."
                    : $"Its {(wrong[0] == 0 ? "." : "..")} does not lead where it should.",
                "They are written again."
            );
        }
    }

    private void CheckLongNames(List<RawEntry> entries)
    {
        var end = data.End;
        var orphans = 0;
        var next = 0;
        foreach (var entry in entries.Append(new RawEntry(end, end, null)))
        {
            for (; next < entry.Slot; next++)
            {
                var slot = data[next];
                if (
                    slot.All[0] != Slot.DeletedMark
                    && (
                        next < entry.FirstSlot
                        || slot.CaseFlags != 0
                        || slot.All[26..28].ContainsAnyExcept((byte)0)
                        || slot.Flags != EntryFlags.LongName
                    )
                )
                {
                    slot = data.Change(next);
                    (slot.All[0], slot.Flags, slot.CaseFlags, slot.All[26], slot.All[27]) = (
                        next < entry.FirstSlot ? Slot.DeletedMark : slot.All[0],
                        EntryFlags.LongName,
                        0,
                        0,
                        0
                    );
                    orphans++;
                }
            }

            next++;
        }

        if (orphans > 0)
        {
            Report(
                Severity.Untidy,
                null,
                $"{NumberText.Count(orphans, "slot")} of long names are damaged, or belong to no entry.",
                "They are mended or deleted."
            );
        }
    }

    private void Renumber(RawEntry entry, HashSet<string> taken)
    {
        string name;
        do
        {
            name = $"FSK{lastNumber++:D5}REN";
        } while (!taken.Add(name));
        var slot = data.Change(entry.Slot);
        Encoding.ASCII.GetBytes(name, slot.Name);
        slot.CaseFlags = 0;
        for (var part = entry.FirstSlot; part < entry.Slot; part++)
        {
            data.Change(part).All[LongName.ChecksumOffset] = ShortName.Checksum(slot.Name);
        }
    }

    private void CheckFields(RawEntry entry, string name, bool stripsExtensions)
    {
        if (data[entry.Slot] is { IsDirectory: true, Size: not 0 })
        {
            Report(Severity.Untidy, name, "It is a directory with a size.", "The size is cleared.");
            data.Change(entry.Slot).Size = 0;
        }

        ExtendedEntries += UnixExtension.Read(data[entry.Slot]) is null ? 0 : 1;
        if (stripsExtensions && data[entry.Slot].Flags.HasFlag(EntryFlags.Unix))
        {
            data.Change(entry.Slot).MakePlain();
        }

        if (
            stripsExtensions
            && entry.Slot + 1 < data.Slots
            && UnixExtension.ReadSerial(data[entry.Slot + 1], data[entry.Slot]) is not null
        )
        {
            data.Delete(entry.Slot + 1, 1);
        }
    }
}
