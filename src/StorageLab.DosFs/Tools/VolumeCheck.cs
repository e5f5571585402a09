using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

/// <summary>Checks and mends, in memory, what concerns the whole volume: its boot sector, FATs and label.</summary>
internal sealed class VolumeCheck(FatImage image, List<Finding> findings)
{
    private readonly AllocationTable table = image.Table;

    public void CheckTables()
    {
        ReportTableFaults();
        if (!table.HasValidStart)
        {
            table.ResetReservedEntries();
        }

        if (!table.IsMarkedClean)
        {
            table.IsMarkedClean = true;
        }
    }

    public void CheckRootCluster()
    {
        var layout = image.Layout;
        if (layout.IsFat32 && !table.IsInUse(layout.RootCluster))
        {
            findings.Report(
                Severity.Grave,
                path: "/",
                "The root directory's first cluster is marked free or bad.",
                "It is marked as in use."
            );
            table[layout.RootCluster] = table.EndOfChain;
        }
    }

    public void CheckLabel(DirectoryData root)
    {
        var label = FindLabel(root);
        if (!image.BootLabel.IsEmpty && !image.BootLabel.SequenceEqual(label))
        {
            Report(
                Severity.Untidy,
                "The labels in the boot sector and in the root directory differ.",
                "The root directory's counts."
            );
            label.CopyTo(image.BootLabel);
        }
    }

    private static ReadOnlySpan<byte> FindLabel(DirectoryData root)
    {
        foreach (var entry in root.ListEntries())
        {
            if (root[entry.Slot].IsLabel)
            {
                return root[entry.Slot].Name;
            }
        }

        return ExtendedBootRecord.NoLabel;
    }

    // Most of these faults need no mending here, since a repair writes the boot sector, the FATs and the count anew.
    private void ReportTableFaults()
    {
        if (!image.HasSoundBootSector)
        {
            Report(Severity.Grave, "The boot sector is damaged.", "Its backup takes its place.");
        }

        if (!table.HasValidStart)
        {
            Report(Severity.Grave, "The first entries of the FAT are damaged.", "They are written again.");
        }
        else if (image.IsMarkedInUse)
        {
            Report(Severity.Untidy, "The volume was not unmounted cleanly.", "The mark is cleared.");
        }

        if (image.FallbackFat is { } fallback)
        {
            Report(Severity.Grave, "The first FAT is damaged.", $"FAT {fallback + 1} takes its place.");
        }
        else if (!image.CopiesAgree())
        {
            Report(Severity.Untidy, "The copies of the FAT differ.", "The first is copied over the others.");
        }

        if (image.ReadFreeCount() is { } count && count != table.FreeClusters)
        {
            Report(Severity.Untidy, "The count of free clusters is wrong.", "It is counted again.");
        }
    }

    private void Report(Severity severity, string problem, string repair) =>
        findings.Report(severity, path: "", problem, repair);
}
