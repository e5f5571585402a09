using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.FileSystems.Groups;

/// <summary>
/// A partition cut into groups, as FFS and ext2 cut it. A group starts with a copy of the superblock, the group
/// summaries, its bitmaps and its inodes. An address counts fragments from the partition's start.
/// </summary>
/// <param name="FirstSector">Where the partition starts on the drive.</param>
/// <param name="Bytes">The partition's size. A last group that would have no room for data is left out.</param>
/// <param name="BlockBytes">The size of a block, which must be a multiple of the drive's sector size.</param>
/// <param name="GroupBlocks">The number of blocks in a group, including its metadata.</param>
public sealed partial record GroupLayout(long FirstSector, long Bytes, int BlockBytes, int GroupBlocks)
{
    public const int InodeBytes = 128;

    /// <summary>The number of blocks at a file's start whose addresses are in the inode itself.</summary>
    public const int DirectBlocks = 12;

    public const int MaxBlocks = 1 << 26;

    private const int PointerBytes = 4;

    // These count blocks from the start of a group.
    private const int SummaryOffset = 1;
    private const int BitmapsOffset = 2;

    /// <summary>
    /// The number of fragments in a block, from 1 to 8. The last block of a small file takes only those that it needs.
    /// </summary>
    public int FragmentsPerBlock { get; init; } = 1;

    /// <summary>A group has one inode for every so many of its bytes.</summary>
    public int BytesPerInode { get; init; } = 8192;

    /// <summary>The blocks that a group's two bitmaps take. ext2 has one for each, and FFS has both in one.</summary>
    public int BitmapBlocks { get; init; } = 2;

    /// <summary>The share of the data blocks that users cannot have.</summary>
    public double ReservedShare { get; init; }

    public int FragmentBytes => BlockBytes / FragmentsPerBlock;

    public int PointersPerBlock => BlockBytes / PointerBytes;

    public int InodesPerGroup => InodeBlocks * InodesPerBlock;

    /// <summary>The number of blocks at the start of each group that hold no data.</summary>
    public int MetadataBlocks => InodesOffset + InodeBlocks;

    public int Groups
    {
        get
        {
            // This rounds up only if the last group has a block for data.
            var padding = GroupBlocks - MetadataBlocks - 1;
            return (int)(PartitionBlocks + padding) / GroupBlocks;
        }
    }

    public int Blocks => (int)Math.Min(PartitionBlocks, (long)Groups * GroupBlocks);

    /// <summary>The address of the summaries in the first group, the only copy that is kept up to date.</summary>
    internal int SummaryAddress => SummaryOffset * FragmentsPerBlock;

    private long PartitionBlocks => Bytes / BlockBytes;

    private int InodesOffset => BitmapsOffset + BitmapBlocks;

    private int InodesPerBlock => BlockBytes / InodeBytes;

    private int InodeBlocks => (int)Math.Ceiling((double)GroupBlocks * InodeBytes / BytesPerInode);

    public int GroupOf(int address) => address / FragmentsPerBlock / GroupBlocks;

    /// <summary>Returns this layout, after checking that it suits the drive.</summary>
    /// <exception cref="InputException">The figures describe no file system on this drive.</exception>
    public GroupLayout Checked(Disks.Geometry disk)
    {
        if (FragmentBytes % disk.SectorBytes != 0)
        {
            throw new InputException(
                $"The file system's units of {FragmentBytes} bytes are no multiple of "
                    + $"the drive's sectors of {disk.SectorBytes}."
            );
        }

        if (FirstSector + (Bytes / disk.SectorBytes) > disk.CapacitySectors)
        {
            throw SizeError($"does not fit on the drive, which holds {NumberText.Bytes(disk.CapacityBytes)}");
        }

        if (PartitionBlocks > MaxBlocks)
        {
            var limit = NumberText.Bytes((double)MaxBlocks * BlockBytes);
            throw SizeError($"is larger than the limit of {limit}");
        }

        if (GroupBlocks < 2 * MetadataBlocks || Groups < 1)
        {
            var metadataSize = NumberText.Bytes((double)MetadataBlocks * BlockBytes);
            throw SizeError($"has no room for data beside a group's inodes, which take {metadataSize}");
        }

        return this;
    }

    internal int FirstBlock(int group) => group * GroupBlocks;

    internal int EndBlock(int group) => Math.Min(Blocks, (group + 1) * GroupBlocks);

    /// <summary>Returns the goal, or the last block if the goal lies beyond it.</summary>
    internal int ClampGoal(int goal) => Math.Min(goal, Blocks - 1);

    /// <summary>Returns the number of blocks that a file of this length spans.</summary>
    internal int BlocksFor(long bytes) => (int)((bytes + BlockBytes - 1) / BlockBytes);

    internal int BlockBitmapAddress(int group) => AddressInGroup(group, BitmapsOffset);

    internal int InodeBitmapAddress(int group) => AddressInGroup(group, BitmapsOffset + BitmapBlocks - 1);

    /// <summary>Returns the address of the block that holds this inode.</summary>
    internal int InodeAddress(int number)
    {
        var (group, indexInGroup) = Math.DivRem(number, InodesPerGroup);
        return AddressInGroup(group, InodesOffset + (indexInGroup / InodesPerBlock));
    }

    private int AddressInGroup(int group, int offsetBlocks) => (FirstBlock(group) + offsetBlocks) * FragmentsPerBlock;

    private InputException SizeError(string fault) => new($"A file system of {NumberText.Bytes(Bytes)} {fault}.");
}
