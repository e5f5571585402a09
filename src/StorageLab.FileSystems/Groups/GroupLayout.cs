using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.FileSystems.Groups;

/// <summary>
/// A partition cut into groups, as FFS and ext2 cut it. A group starts with a copy of the superblock, the group summaries, its bitmaps and its inodes.
/// Addresses count fragments from the partition's start.
/// </summary>
/// <param name="FirstSector">Where the partition starts on the drive.</param>
/// <param name="Bytes">Its size. A last group that would have no room for data is left out.</param>
/// <param name="BlockBytes">A multiple of the drive's sector size.</param>
/// <param name="GroupBlocks">With the metadata.</param>
public sealed partial record GroupLayout(long FirstSector, long Bytes, int BlockBytes, int GroupBlocks)
{
    public const int InodeBytes = 128;
    public const int DirectBlocks = 12;
    public const int MaxBlocks = 1 << 26;

    private const int SummaryBlock = 1;

    /// <summary>From 1 to 8. The last block of a small file takes only the fragments that it needs.</summary>
    public int FragmentsPerBlock { get; init; } = 1;

    public int BytesPerInode { get; init; } = 8192;

    /// <summary>ext2 has a block for each of the two bitmaps; FFS has both in one.</summary>
    public int BitmapBlocks { get; init; } = 2;

    /// <summary>The share of the data blocks that users cannot have.</summary>
    public double ReservedShare { get; init; }

    public int FragmentBytes => BlockBytes / FragmentsPerBlock;

    public int PointersPerBlock => BlockBytes / 4;

    public int InodesPerGroup => InodeBlocks * (BlockBytes / InodeBytes);

    /// <summary>The blocks at the start of each group that hold no data.</summary>
    public int MetadataBlocks => SummaryBlock + 1 + BitmapBlocks + InodeBlocks;

    public int Groups => (int)((Bytes / BlockBytes) + GroupBlocks - MetadataBlocks - 1) / GroupBlocks;

    public int Blocks => (int)Math.Min(Bytes / BlockBytes, (long)Groups * GroupBlocks);

    internal int SummaryAddress => SummaryBlock * FragmentsPerBlock;

    private int InodeBlocks => (int)Math.Ceiling((double)GroupBlocks * InodeBytes / BytesPerInode);

    public int GroupOf(int address) => address / FragmentsPerBlock / GroupBlocks;

    internal int FirstBlock(int group) => group * GroupBlocks;

    internal int EndBlock(int group) => Math.Min(Blocks, (group + 1) * GroupBlocks);

    internal int BitmapAddress(int group, bool ofInodes) =>
        (FirstBlock(group) + SummaryBlock + (ofInodes ? BitmapBlocks : 1)) * FragmentsPerBlock;

    internal int InodeAddress(int number) =>
        (
            FirstBlock(number / InodesPerGroup)
            + SummaryBlock
            + 1
            + BitmapBlocks
            + (number % InodesPerGroup / (BlockBytes / InodeBytes))
        ) * FragmentsPerBlock;

    /// <exception cref="InputException">The figures describe no file system on this drive.</exception>
    public GroupLayout Checked(Disks.Geometry disk)
    {
        if (FragmentBytes % disk.SectorBytes != 0)
        {
            throw new InputException(
                $"The file system's units of {FragmentBytes} bytes are no multiple of the drive's sectors of {disk.SectorBytes}."
            );
        }

        var fault =
            FirstSector + (Bytes / disk.SectorBytes) > disk.CapacitySectors
                ? $"does not fit on the drive, which holds {NumberText.Bytes(disk.CapacityBytes)}"
            : Bytes / BlockBytes > MaxBlocks
                ? $"is larger than the limit of {NumberText.Bytes((double)MaxBlocks * BlockBytes)}"
            : GroupBlocks < 2 * MetadataBlocks || Groups < 1
                ? $"has no room for data beside a group's inodes, which take {NumberText.Bytes((double)MetadataBlocks * BlockBytes)}"
            : null;
        return fault is null ? this : throw new InputException($"A file system of {NumberText.Bytes(Bytes)} {fault}.");
    }
}
