using System.Numerics;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>What a boot sector says: reserved sectors, then the FATs, then the root directory of FAT12 and FAT16, and then the clusters, which count from 2.</summary>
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

    internal const int BackupSector = 6;

    public byte Media { get; init; } = 0xF8;

    /// <summary>FAT32's root directory is a chain like any other. Zero where the root has a fixed place.</summary>
    public uint RootCluster { get; init; }

    /// <summary>The sector with FAT32's count of free clusters; zero if there is none.</summary>
    public int InfoSector { get; init; }

    /// <summary>FAT32 can switch its copies off, and name the one FAT in use.</summary>
    public int? OnlyFat { get; init; }

    public int ClusterBytes => ClusterSectors * SectorBytes;

    public long Bytes => Sectors * SectorBytes;

    public long Clusters => (Bytes - DataOffset) / ClusterBytes;

    /// <summary>The width of a FAT entry. Between 12 and 16, the number of clusters alone decides.</summary>
    public int Bits =>
        IsFat32 ? 32
        : Clusters <= MaxFat12Clusters ? 12
        : 16;

    public long RootOffset => FatOffset(Fats);

    public long DataOffset => RootOffset + RoundUp(RootEntries * Slot.Bytes, SectorBytes);

    /// <summary>What the clusters need of a FAT, in whole sectors.</summary>
    internal long TableBytes => RoundUp((((Clusters + FirstCluster) * Bits) + 7) / 8, SectorBytes);

    /// <summary>Of the drive number, which is followed by the dirty flag, a signature, the serial number and the label.</summary>
    internal int ExtensionOffset => IsFat32 ? 64 : 36;

    public long FatOffset(int fat) => (ReservedSectors + (fat * FatSectors)) * SectorBytes;

    public long OffsetOf(uint cluster) => DataOffset + ((long)(cluster - FirstCluster) * ClusterBytes);

    public bool IsCluster(uint value) => value >= FirstCluster && value - FirstCluster < Clusters;

    public int ClustersFor(long bytes) => (int)((bytes + ClusterBytes - 1) / ClusterBytes);

    internal static long RoundUp(long value, long unit) => (value + unit - 1) / unit * unit;

    internal static bool IsAt(IBlockDevice device) => Parse(device, 0).Layout is not null;

    internal static string WhyNot(IBlockDevice device) => Parse(device, 0).Fault;

    /// <summary>FAT32's copy of its boot sector.</summary>
    internal static FatLayout? Backup(IBlockDevice device) =>
        Parse(device, BackupSector * Partition.SectorBytes).Layout
            is { IsFat32: true, SectorBytes: Partition.SectorBytes } copy
            ? copy
            : null;

    internal static FatLayout Read(IBlockDevice device) =>
        Parse(device, 0).Layout
        ?? Backup(device)
        ?? throw new VolumeException(Refusal.Damaged, $"The image holds no FAT file system: {WhyNot(device)}.");

    private static (FatLayout? Layout, string Fault) Parse(IBlockDevice device, long offset)
    {
        if (device.Length < offset + Partition.SectorBytes)
        {
            return (null, "it is shorter than a sector");
        }

        var boot = device.Read(offset, Partition.SectorBytes);
        int Word(int at) => BitConverter.ToUInt16(boot, at);
        uint Long(int at) => BitConverter.ToUInt32(boot, at);
        var isFat32 = Word(22) == 0;
        var it = new FatLayout(
            Word(11),
            boot[13],
            Word(14),
            boot[16],
            isFat32 ? Long(36) : Word(22),
            Word(17),
            Word(19) == 0 ? Long(32) : Word(19),
            isFat32
        )
        {
            Media = boot[21],
            RootCluster = isFat32 ? Long(44) : 0,
            InfoSector = isFat32 && Word(48) < Word(14) ? Word(48) : 0,
            OnlyFat = isFat32 && boot[40] >= 0x80 ? boot[40] & 0xF : null,
        };
        var fault =
            boot.AsSpan(3).StartsWith("EXFAT"u8) || boot.AsSpan(3).StartsWith("NTFS"u8) ? "it is exFAT or NTFS"
            : !BitOperations.IsPow2(it.SectorBytes)
            || it.SectorBytes is < 512 or > 4096
            || !BitOperations.IsPow2(it.ClusterSectors)
                ? "its first sector names no valid sector and cluster size"
            : it.ReservedSectors == 0 || it.Fats == 0 || it.OnlyFat >= it.Fats || (it.RootEntries == 0) != isFat32
                ? "its boot sector leaves no room for itself, a FAT or the root directory"
            : it.Clusters < 1
            || it.Clusters > (isFat32 ? MaxFat32Clusters : MaxFat16Clusters)
            || it.TableBytes > it.FatSectors * it.SectorBytes
                ? "its boot sector gives a size that its FAT cannot describe"
            : isFat32 && !it.IsCluster(it.RootCluster) ? "its boot sector puts the root directory outside it"
            : null;
        return (fault is null ? it : null, fault ?? "");
    }
}
