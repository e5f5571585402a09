namespace StorageLab.DosFs.Fat;

/// <summary>
/// The layout that a boot sector describes. The reserved sectors come first, then the FATs, then the root directory of
/// FAT12 and FAT16, and then the clusters, which are numbered from 2.
/// </summary>
public sealed partial record FatLayout(
    int SectorBytes,
    int ClusterSectors,
    int ReservedSectors,
    int Fats,
    long FatSectors,
    int RootEntries,
    long Sectors,
    bool IsFat32
)
{
    public const uint FirstCluster = 2;
    public const int MaxFat12Clusters = 4084;
    public const int MaxFat16Clusters = 65_524;
    public const int MaxFat32Clusters = 0x0FFF_FFF5;

    internal const byte FloppyMedia = 0xF0;
    internal const byte FixedDiskMedia = 0xF8;

    /// <summary>The media descriptor, which tells a floppy from a fixed disk.</summary>
    public byte Media { get; init; } = FixedDiskMedia;

    /// <summary>
    /// The first cluster of FAT32's root directory, which is a chain like any other. It is zero for FAT12 and FAT16,
    /// whose root has a fixed place.
    /// </summary>
    public uint RootCluster { get; init; }

    /// <summary>The sector with FAT32's count of free clusters, or zero if there is none.</summary>
    public int InfoSector { get; init; }

    /// <summary>The one FAT in use if a FAT32 volume has switched its copies off, and otherwise null.</summary>
    public int? OnlyFat { get; init; }

    public int ClusterBytes => ClusterSectors * SectorBytes;

    public long Bytes => Sectors * SectorBytes;

    public long Clusters => (Bytes - DataOffset) / ClusterBytes;

    /// <summary>The width of a FAT entry. The number of clusters alone decides between 12 and 16.</summary>
    public int Bits
    {
        get
        {
            if (IsFat32)
            {
                return 32;
            }

            return Clusters <= MaxFat12Clusters ? 12 : 16;
        }
    }

    public long RootOffset => FatOffset(Fats);

    public long DataOffset => RootOffset + RoundUp(RootEntries * Slot.Bytes, SectorBytes);

    /// <summary>The number of entries in a FAT: one for each cluster, and the two reserved ones before them.</summary>
    internal long TableEntries => Clusters + FirstCluster;

    /// <summary>The bytes that a FAT's entries need, rounded up to whole sectors.</summary>
    internal long TableBytes => RoundUp(((TableEntries * Bits) + 7) / 8, SectorBytes);

    /// <summary>The numbers of all clusters, in ascending order.</summary>
    internal IEnumerable<uint> AllClusters =>
        Enumerable.Range((int)FirstCluster, (int)Clusters).Select(cluster => (uint)cluster);

    public long FatOffset(int fat) => (ReservedSectors + (fat * FatSectors)) * SectorBytes;

    public long OffsetOf(uint cluster) => DataOffset + ((long)(cluster - FirstCluster) * ClusterBytes);

    public bool IsCluster(uint value) => value >= FirstCluster && value - FirstCluster < Clusters;

    /// <summary>Returns how many clusters it takes to hold so many bytes.</summary>
    public int ClustersFor(long bytes) => (int)((bytes + ClusterBytes - 1) / ClusterBytes);

    internal static long RoundUp(long value, long unit) => (value + unit - 1) / unit * unit;
}
