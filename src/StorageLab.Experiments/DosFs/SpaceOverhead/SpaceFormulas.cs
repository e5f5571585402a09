namespace StorageLab.Experiments.DosFs;

/// <summary>
/// The bytes that a file costs, by Forin and Malan's section 6. Capital letters are the paper's symbols.
/// </summary>
/// <param name="Unit">A, the size of a cluster or a fragment.</param>
public sealed record SpaceFormulas(int Unit)
{
    public const int InodeBytes = 128;

    private const double DosFsEntryBytes = 32;
    private const int DirectBlocks = 12;
    private const int IndirectLevels = 3;
    private const double PointerBytes = 4;

    /// <summary>FFS's block has 4 KiB, unless the fragment is larger.</summary>
    private int BlockBytes => Math.Max(4096, Unit);

    /// <summary>
    /// Returns C, the cost of the groups and the copies of the superblock. The paper gives 104 KB for a floppy and
    /// 1.4 MB for 60 MB, and other sizes are taken to lie on the line through those.
    /// </summary>
    public static double FfsFixed(double volumeBytes)
    {
        const double FloppyBytes = 1440 << 10;
        const double FloppyCost = 104 << 10;
        const double PartitionBytes = 60 << 20;
        const double PartitionCost = 1.4 * (1 << 20);
        var extraCost = (volumeBytes - FloppyBytes) * (PartitionCost - FloppyCost) / (PartitionBytes - FloppyBytes);
        return FloppyCost + extraCost;
    }

    /// <summary>Returns the size of one entry of an FFS directory.</summary>
    public static int FfsEntry(int nameBytes) => Math.Max(12, 8 + nameBytes);

    /// <summary>Rounds a size up to whole units.</summary>
    public double Ceil(double bytes) => Math.Ceiling(bytes / Unit) * Unit;

    /// <summary>Returns D for DosFs, which is a file's share of its directory.</summary>
    public double DosFsEntry(int filesPerDirectory) => DosFsDirectory(filesPerDirectory) / filesPerDirectory;

    /// <summary>Returns D for FFS, which is a file's share of its directory.</summary>
    public double FfsEntry(int filesPerDirectory, int nameBytes) =>
        Ceil((double)FfsEntry(nameBytes) * filesPerDirectory) / filesPerDirectory;

    /// <summary>
    /// Returns all that a file costs on DosFs but its own clusters. <paramref name="fatBytes"/> is B, the size of an
    /// entry of the FAT.
    /// </summary>
    public double DosFsMetadata(double fileBytes, int filesPerDirectory, double fatBytes) =>
        DosFsEntry(filesPerDirectory) + (fatBytes * Math.Ceiling(fileBytes / Unit));

    /// <summary>Returns all that a file costs on FFS but its own data.</summary>
    public double FfsMetadata(double fileBytes, int filesPerDirectory, int nameBytes, double fixedPerFile)
    {
        var entryBytes = FfsEntry(filesPerDirectory, nameBytes);
        var bitmapBytes = Math.Ceiling(FfsBitmap(fileBytes));
        return entryBytes + InodeBytes + bitmapBytes + fixedPerFile + FfsIndirect(fileBytes);
    }

    /// <summary>Returns the space of a file's data on FFS. A file with an indirect block has no fragments.</summary>
    public double FfsData(double fileBytes) =>
        fileBytes > DirectBlocks * BlockBytes ? Math.Ceiling(fileBytes / BlockBytes) * BlockBytes : Ceil(fileBytes);

    /// <summary>
    /// Returns the space of a file's single, double and triple indirect blocks, and of those below them.
    /// </summary>
    public double FfsIndirect(double fileBytes)
    {
        var pointersPerBlock = BlockBytes / PointerBytes;
        var indirectBlocks = 0.0;
        var unaddressedBlocks = Math.Ceiling(fileBytes / BlockBytes) - DirectBlocks;
        for (var level = 1; level <= IndirectLevels && unaddressedBlocks > 0; level++)
        {
            var blocksAtLevel = Math.Ceiling(unaddressedBlocks / pointersPerBlock);
            indirectBlocks += blocksAtLevel;

            // The inode points to one block of each level. The others need pointers in the next level.
            unaddressedBlocks = blocksAtLevel - 1;
        }

        return indirectBlocks * BlockBytes;
    }

    internal double DosFsDirectory(int entries) => Ceil(DosFsEntryBytes * entries);

    /// <summary>Returns the bytes of FFS's bitmap that map so much space, with one bit for each fragment.</summary>
    internal double FfsBitmap(double bytes) => bytes / (8.0 * Unit);
}
