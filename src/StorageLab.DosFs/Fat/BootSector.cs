using System.Buffers.Binary;
using System.Numerics;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>Reads and builds the first sector of a FAT volume, which holds its <see cref="FatLayout"/>.</summary>
internal static class BootSector
{
    /// <summary>The sector in which FAT32 keeps a copy of its boot sector.</summary>
    public const int BackupSector = 6;

    private const int MinSectorBytes = 512;
    private const int MaxSectorBytes = 4096;

    // Every boot sector has these fields.
    private const int OemNameOffset = 3;
    private const int SectorBytesOffset = 11;
    private const int ClusterSectorsOffset = 13;
    private const int ReservedSectorsOffset = 14;
    private const int FatsOffset = 16;
    private const int RootEntriesOffset = 17;
    private const int Sectors16Offset = 19;
    private const int MediaOffset = 21;
    private const int FatSectors16Offset = 22;
    private const int TrackSectorsOffset = 24;
    private const int HeadsOffset = 26;
    private const int HiddenSectorsOffset = 28;
    private const int Sectors32Offset = 32;

    // Only FAT32 has these.
    private const int FatSectors32Offset = 36;
    private const int MirroringOffset = 40;
    private const int RootClusterOffset = 44;
    private const int InfoSectorOffset = 48;
    private const int BackupSectorOffset = 50;

    // The mirroring field can switch the copies of the FAT off, and then names the one in use.
    private const int NoMirroringFlag = 0x80;
    private const int ActiveFatMask = 0x0F;

    /// <summary>Whether the device starts with a sound boot sector.</summary>
    public static bool IsAt(IBlockDevice device) => Parse(device, 0).Layout is not null;

    /// <summary>Says why the device's first sector is not a boot sector. Returns null if it is one.</summary>
    public static string? FindFault(IBlockDevice device) => Parse(device, 0).Fault;

    public static bool HasBackup(IBlockDevice device) => ParseBackup(device) is not null;

    /// <summary>Reads the layout from the boot sector or, if that is damaged, from its backup.</summary>
    public static FatLayout ReadLayout(IBlockDevice device) =>
        Parse(device, 0).Layout
        ?? ParseBackup(device)
        ?? throw new VolumeException(Refusal.Damaged, $"The image holds no FAT file system: {FindFault(device)}.");

    /// <summary>Builds the boot sector of a new volume that starts after so many hidden sectors of its disk.</summary>
    public static byte[] Build(FatLayout layout, uint hiddenSectors, uint serialNumber, ReadOnlySpan<byte> label)
    {
        var boot = new byte[Partition.SectorBytes];
        WriteBootCode(boot, layout);
        "MSWIN4.1"u8.CopyTo(boot.AsSpan(OemNameOffset));
        WriteLayout(boot, layout);
        WriteGeometry(boot, layout);
        WriteUInt32(boot, HiddenSectorsOffset, hiddenSectors);
        new ExtendedBootRecord(boot, layout).Initialize(serialNumber, label);
        Partition.SectorSignature.CopyTo(boot.AsSpan(^2));
        return boot;
    }

    private static FatLayout? ParseBackup(IBlockDevice device)
    {
        var layout = Parse(device, BackupSector * Partition.SectorBytes).Layout;
        return layout is { IsFat32: true, SectorBytes: Partition.SectorBytes } ? layout : null;
    }

    // Returns either a layout, or the reason why the sector gives none.
    private static (FatLayout? Layout, string? Fault) Parse(IBlockDevice device, long offset)
    {
        if (device.Length < offset + Partition.SectorBytes)
        {
            return (null, "it is shorter than a sector");
        }

        var boot = device.Read(offset, Partition.SectorBytes);
        var oemName = boot.AsSpan(OemNameOffset);
        if (oemName.StartsWith("EXFAT"u8) || oemName.StartsWith("NTFS"u8))
        {
            return (null, "it is exFAT or NTFS");
        }

        var layout = DecodeLayout(boot);
        var fault = FindFault(layout);
        return (fault is null ? layout : null, fault);
    }

    private static FatLayout DecodeLayout(byte[] boot)
    {
        // A 16-bit count of zero means that the 32-bit count applies.
        var sectors16 = BitConverter.ToUInt16(boot, Sectors16Offset);
        var fatSectors16 = BitConverter.ToUInt16(boot, FatSectors16Offset);
        var isFat32 = fatSectors16 == 0;
        var layout = new FatLayout(
            SectorBytes: BitConverter.ToUInt16(boot, SectorBytesOffset),
            ClusterSectors: boot[ClusterSectorsOffset],
            ReservedSectors: BitConverter.ToUInt16(boot, ReservedSectorsOffset),
            Fats: boot[FatsOffset],
            FatSectors: isFat32 ? BitConverter.ToUInt32(boot, FatSectors32Offset) : fatSectors16,
            RootEntries: BitConverter.ToUInt16(boot, RootEntriesOffset),
            Sectors: sectors16 == 0 ? BitConverter.ToUInt32(boot, Sectors32Offset) : sectors16,
            IsFat32: isFat32
        )
        {
            Media = boot[MediaOffset],
        };
        if (!isFat32)
        {
            return layout;
        }

        var infoSector = BitConverter.ToUInt16(boot, InfoSectorOffset);
        var mirroring = boot[MirroringOffset];
        return layout with
        {
            RootCluster = BitConverter.ToUInt32(boot, RootClusterOffset),
            InfoSector = infoSector < layout.ReservedSectors ? infoSector : 0,
            OnlyFat = (mirroring & NoMirroringFlag) != 0 ? mirroring & ActiveFatMask : null,
        };
    }

    // The sizes are checked first, since the number of clusters is found by dividing by them.
    private static string? FindFault(FatLayout layout)
    {
        var hasValidSectors =
            BitOperations.IsPow2(layout.SectorBytes) && layout.SectorBytes is >= MinSectorBytes and <= MaxSectorBytes;
        if (!hasValidSectors || !BitOperations.IsPow2(layout.ClusterSectors))
        {
            return "its first sector names no valid sector and cluster size";
        }

        var lacksFat = layout.Fats == 0 || layout.OnlyFat >= layout.Fats;
        var hasFixedRoot = layout.RootEntries != 0;
        if (layout.ReservedSectors == 0 || lacksFat || hasFixedRoot == layout.IsFat32)
        {
            return "its boot sector leaves no room for itself, a FAT or the root directory";
        }

        var maxClusters = layout.IsFat32 ? FatLayout.MaxFat32Clusters : FatLayout.MaxFat16Clusters;
        var fatBytes = layout.FatSectors * layout.SectorBytes;
        if (layout.Clusters < 1 || layout.Clusters > maxClusters || layout.TableBytes > fatBytes)
        {
            return "its boot sector gives a size that its FAT cannot describe";
        }

        if (layout.IsFat32 && !layout.IsCluster(layout.RootCluster))
        {
            return "its boot sector puts the root directory outside it";
        }

        return null;
    }

    private static void WriteLayout(byte[] boot, FatLayout layout)
    {
        WriteUInt16(boot, SectorBytesOffset, layout.SectorBytes);
        boot[ClusterSectorsOffset] = (byte)layout.ClusterSectors;
        WriteUInt16(boot, ReservedSectorsOffset, layout.ReservedSectors);
        boot[FatsOffset] = (byte)layout.Fats;
        WriteUInt16(boot, RootEntriesOffset, layout.RootEntries);
        boot[MediaOffset] = layout.Media;
        if (layout.Sectors <= ushort.MaxValue && !layout.IsFat32)
        {
            WriteUInt16(boot, Sectors16Offset, layout.Sectors);
        }
        else
        {
            WriteUInt32(boot, Sectors32Offset, layout.Sectors);
        }

        if (layout.IsFat32)
        {
            WriteUInt32(boot, FatSectors32Offset, layout.FatSectors);
            WriteUInt32(boot, RootClusterOffset, layout.RootCluster);
            WriteUInt16(boot, InfoSectorOffset, layout.InfoSector);
            WriteUInt16(boot, BackupSectorOffset, BackupSector);
        }
        else
        {
            WriteUInt16(boot, FatSectors16Offset, layout.FatSectors);
        }
    }

    private static void WriteGeometry(byte[] boot, FatLayout layout)
    {
        if (layout.Media == FatLayout.FloppyMedia)
        {
            WriteUInt16(boot, TrackSectorsOffset, 18);
            WriteUInt16(boot, HeadsOffset, 2);
            return;
        }

        // mtools wants whole tracks, so a track is the largest power of two, up to 32, that divides the volume.
        var trackSectors = 1 << Math.Min(5, BitOperations.TrailingZeroCount(layout.Sectors));
        WriteUInt16(boot, TrackSectorsOffset, trackSectors);
        WriteUInt16(boot, HeadsOffset, 64);
    }

    // The sector starts with a jump over its fields, to code that hands back to the BIOS (int 18h) and halts.
    private static void WriteBootCode(byte[] boot, FatLayout layout)
    {
        var codeOffset = ExtendedBootRecord.OffsetIn(layout) + ExtendedBootRecord.Bytes;
        ReadOnlySpan<byte> jump = [0xEB, (byte)(codeOffset - 2), 0x90];
        ReadOnlySpan<byte> code = [0xCD, 0x18, 0xF4, 0xEB, 0xFD];
        jump.CopyTo(boot);
        code.CopyTo(boot.AsSpan(codeOffset));
    }

    private static void WriteUInt16(byte[] boot, int offset, long value) =>
        BinaryPrimitives.WriteUInt16LittleEndian(boot.AsSpan(offset), (ushort)value);

    private static void WriteUInt32(byte[] boot, int offset, long value) =>
        BinaryPrimitives.WriteUInt32LittleEndian(boot.AsSpan(offset), (uint)value);
}
