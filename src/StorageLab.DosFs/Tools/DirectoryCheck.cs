using System.Text;
using StorageLab.Core.Text;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>The clusters that "." and ".." should lead to. The parent of a lost directory is unknown.</summary>
internal sealed record ExpectedDots(uint Own, uint? Parent);

/// <summary>Checks and mends the slots of one directory, in memory. It knows nothing of chains.</summary>
internal sealed class DirectoryCheck(DirectoryData data, FatLayout layout, string path, List<Finding> findings)
{
    // Windows sets this case flag on an entry that has no short name, and dosfstools then wants a long one.
    private const byte NoShortNameFlag = 0x20;

    private readonly HashSet<string> seenShortNames = [];
    private readonly HashSet<string> seenNames = new(StringComparer.OrdinalIgnoreCase);

    // A renamed entry must avoid the short names of all entries, checked or not.
    private readonly HashSet<string> takenShortNames = [];
    private int nextNameNumber;

    /// <summary>The number of entries that have UNIX attributes.</summary>
    public int ExtendedEntries { get; private set; }

    /// <summary>Returns the files and subdirectories. <paramref name="dots"/> is null for the root.</summary>
    public List<CheckedEntry> Run(ExpectedDots? dots, bool stripsExtensions)
    {
        CheckRemnants();
        CheckDots(dots);
        var entries = data.ListEntries();
        CheckLongNames(entries);
        entries.ForEach(CheckLabelFlag);

        entries.RemoveAll(entry => data[entry.Slot].Dots > 0 || data[entry.Slot].IsLabel);
        takenShortNames.UnionWith(entries.Select(GetStoredShortName));
        var checkedEntries = new List<CheckedEntry>(entries.Count);
        foreach (var original in entries)
        {
            var entry = CheckName(original);
            var name = GetShownName(entry);
            CheckDirectorySize(entry, name);
            CheckExtensions(entry, stripsExtensions);
            checkedEntries.Add(new CheckedEntry(data, entry, $"{path}/{name}"));
        }

        return checkedEntries;
    }

    private void ReportOnDirectory(Severity severity, string problem, string repair) =>
        findings.Report(severity, path.Length == 0 ? "/" : path, problem, repair);

    private void ReportOnEntry(Severity severity, string name, string problem, string repair) =>
        findings.Report(severity, $"{path}/{name}", problem, repair);

    private string GetShownName(RawEntry entry) =>
        entry.LongName ?? ShortName.Decode(data[entry.Slot].Name, data[entry.Slot].CaseFlags);

    private string GetStoredShortName(RawEntry entry) => Encoding.Latin1.GetString(data[entry.Slot].Name);

    private void CheckRemnants()
    {
        var remnants = data.ClearRemnants();
        if (remnants > 0)
        {
            ReportOnDirectory(
                Severity.Untidy,
                $"{NumberText.Count(remnants, "slot")} after the directory's end look like entries.",
                "They are cleared."
            );
        }
    }

    private void CheckDots(ExpectedDots? expected)
    {
        var hadMisplaced = DeleteMisplacedDots(isRoot: expected is null);
        var ownWasWrong = false;
        var parentWasWrong = false;
        if (expected is not null)
        {
            ownWasWrong = MendDots(dots: 1, expected.Own);
            parentWasWrong = MendDots(dots: 2, expected.Parent ?? data[1].GetCluster(layout));
        }

        const string Repair = "They are written again.";
        if (hadMisplaced)
        {
            ReportOnDirectory(Severity.Damage, "Its . or .. is out of place.", Repair);
        }
        else if (ownWasWrong || parentWasWrong)
        {
            var name = ownWasWrong ? "." : "..";
            ReportOnDirectory(Severity.Damage, $"Its {name} does not lead where it should.", Repair);
        }
    }

    // "." belongs in slot 0 and ".." in slot 1, and the root has neither. Returns whether any were deleted.
    private bool DeleteMisplacedDots(bool isRoot)
    {
        var hasDeleted = false;
        foreach (var entry in data.ListEntries())
        {
            var dots = data[entry.Slot].Dots;
            if (dots > 0 && (isRoot || entry.Slot != dots - 1))
            {
                data.Delete(entry.Slot, 1);
                hasDeleted = true;
            }
        }

        return hasDeleted;
    }

    // Returns whether the entry had to be written again.
    private bool MendDots(int dots, uint cluster)
    {
        var slot = data[dots - 1];
        var leadsThere = slot.Dots == dots && slot.GetCluster(layout) == cluster;
        var isWellFormed = slot.IsDirectory && slot.Size == 0 && (slot.CaseFlags & NoShortNameFlag) == 0;
        if (leadsThere && isWellFormed)
        {
            return false;
        }

        var stamp = slot.Dots > 0 ? slot.Stamp : DosTime.Encode(DateTime.MinValue);
        data.Change(dots - 1).MakeDots(dots, layout, cluster, stamp);
        return true;
    }

    // Every slot between two entries, or after the last, is either deleted or a part of some long name.
    private void CheckLongNames(List<RawEntry> entries)
    {
        var mended = 0;
        var gapStart = 0;
        var end = RawEntry.WithoutLongName(data.FindEnd());
        foreach (var entry in entries.Append(end))
        {
            for (var index = gapStart; index < entry.Slot; index++)
            {
                if (MendLongNameSlot(index, isOrphan: index < entry.FirstSlot))
                {
                    mended++;
                }
            }

            gapStart = entry.Slot + 1;
        }

        if (mended > 0)
        {
            ReportOnDirectory(
                Severity.Untidy,
                $"{NumberText.Count(mended, "slot")} of long names are damaged, or belong to no entry.",
                "They are mended or deleted."
            );
        }
    }

    // Returns whether the slot had to be changed.
    private bool MendLongNameSlot(int index, bool isOrphan)
    {
        var slot = data[index];
        var isWellFormed = slot.Flags == EntryFlags.LongName && slot.CaseFlags == 0 && slot.ClusterLow == 0;
        if (slot.IsDeleted || (isWellFormed && !isOrphan))
        {
            return false;
        }

        slot = data.Change(index);
        slot.Flags = EntryFlags.LongName;
        slot.CaseFlags = 0;
        slot.ClusterLow = 0;
        if (isOrphan)
        {
            slot.MarkDeleted();
        }

        return true;
    }

    private void CheckLabelFlag(RawEntry entry)
    {
        var slot = data[entry.Slot];
        var hasContent = slot.IsDirectory || slot.Size != 0 || slot.GetCluster(layout) != 0;
        if (slot.Flags.HasFlag(EntryFlags.Label) && hasContent)
        {
            ReportOnEntry(
                Severity.Damage,
                ShortName.Decode(slot.Name),
                "It is marked as the volume's label, and has a size or clusters.",
                "The mark is cleared."
            );
            data.Change(entry.Slot).Flags &= ~EntryFlags.Label;
        }
    }

    // Renames an entry whose name is invalid or repeats an earlier one. Returns the entry as it then is.
    private RawEntry CheckName(RawEntry entry)
    {
        var slot = data[entry.Slot];
        var name = GetShownName(entry);
        var lacksName = (slot.CaseFlags & NoShortNameFlag) != 0 && entry.LongName is null;
        var isValid = ShortName.IsSound(slot.Name) && !lacksName;
        var isShortNameUnique = seenShortNames.Add(GetStoredShortName(entry));
        var isNameUnique = seenNames.Add(name);
        if (isValid && isShortNameUnique && isNameUnique)
        {
            return entry;
        }

        // A long name is kept if it is unique, and only the short name changes.
        if (!isNameUnique)
        {
            data.Delete(entry.FirstSlot, entry.LongNameSlots);
            entry = RawEntry.WithoutLongName(entry.Slot);
        }

        ReplaceShortName(entry);
        var problem = isValid ? "Another entry has the same name." : "Its short name is not valid.";
        ReportOnEntry(Severity.Damage, name, problem, $"It is now {GetShownName(entry)}.");
        return entry;
    }

    private void ReplaceShortName(RawEntry entry)
    {
        string name;
        do
        {
            name = $"FSK{nextNameNumber:D5}REN";
            nextNameNumber++;
        } while (takenShortNames.Contains(name));

        var slot = data.Change(entry.Slot);
        Encoding.ASCII.GetBytes(name, slot.Name);
        slot.CaseFlags = 0;
        var checksum = ShortName.Checksum(slot.Name);
        for (var part = entry.FirstSlot; part < entry.Slot; part++)
        {
            data.Change(part).All[LongName.ChecksumOffset] = checksum;
        }
    }

    private void CheckDirectorySize(RawEntry entry, string name)
    {
        if (data[entry.Slot] is { IsDirectory: true, Size: not 0 })
        {
            ReportOnEntry(Severity.Untidy, name, "It is a directory with a size.", "The size is cleared.");
            data.Change(entry.Slot).Size = 0;
        }
    }

    private void CheckExtensions(RawEntry entry, bool stripsExtensions)
    {
        if (UnixExtension.Read(data[entry.Slot]) is not null)
        {
            ExtendedEntries++;
        }

        if (stripsExtensions && data[entry.Slot].Flags.HasFlag(EntryFlags.Unix))
        {
            data.Change(entry.Slot).MakePlain();
        }

        if (stripsExtensions && data.ReadSerial(entry.Slot) is not null)
        {
            data.Delete(entry.Slot + 1, 1);
        }
    }
}
