namespace StorageLab.Experiments.DosFs;

/// <summary>The bytes that a file costs, by Forin and Malan's section 6.</summary>
/// <param name="Unit">A: the size of a cluster or a fragment.</param>
public sealed record SpaceFormulas(int Unit)
{
    public const int InodeBytes = 128;

    private const int DirectBlocks = 12;

    /// <summary>FFS's block: 4 KiB, unless the fragment is larger.</summary>
    private int Block => Math.Max(4096, Unit);

    /// <summary>C: the groups and the copies of the superblock. The paper gives 104 KB for a floppy and 1.4 MB for 60 MB; other sizes lie on that line.</summary>
    public static double FfsFixed(double volumeBytes) =>
        (104 << 10) + ((volumeBytes - (1440 << 10)) * ((1.4 * (1 << 20)) - (104 << 10)) / ((60 << 20) - (1440 << 10)));

    public static int FfsEntry(int nameBytes) => Math.Max(12, 8 + nameBytes);

    public double Ceil(double bytes) => Math.Ceiling(bytes / Unit) * Unit;

    /// <summary>D, for DosFs.</summary>
    public double DosFsEntry(int filesPerDirectory) => Ceil(32.0 * filesPerDirectory) / filesPerDirectory;

    /// <summary>D, for FFS.</summary>
    public double FfsEntry(int filesPerDirectory, int nameBytes) =>
        Ceil((double)FfsEntry(nameBytes) * filesPerDirectory) / filesPerDirectory;

    /// <summary>All but the file's own clusters. <paramref name="fatBytes"/> is B, the size of a FAT entry.</summary>
    public double DosFsMetadata(double fileBytes, int filesPerDirectory, double fatBytes) =>
        DosFsEntry(filesPerDirectory) + (fatBytes * Math.Ceiling(fileBytes / Unit));

    public double FfsMetadata(double fileBytes, int filesPerDirectory, int nameBytes, double fixedPerFile) =>
        FfsEntry(filesPerDirectory, nameBytes)
        + InodeBytes
        + Math.Ceiling(fileBytes / (8.0 * Unit))
        + fixedPerFile
        + FfsIndirect(fileBytes);

    /// <summary>A file with an indirect block has no fragments.</summary>
    public double FfsData(double fileBytes) =>
        fileBytes > DirectBlocks * Block ? Math.Ceiling(fileBytes / Block) * Block : Ceil(fileBytes);

    /// <summary>The single indirect block, then the double with those below it, then the triple.</summary>
    public double FfsIndirect(double fileBytes)
    {
        var pointers = Block / 4.0;
        var blocks = 0.0;
        for (var (level, count) = (1, Math.Ceiling(fileBytes / Block) - DirectBlocks); level <= 3 && count > 0; level++)
        {
            count = Math.Ceiling(count / pointers);
            blocks += count--;
        }

        return blocks * Block;
    }
}
