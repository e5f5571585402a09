using StorageLab.Core;
using StorageLab.Core.Packing;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Iso;

namespace StorageLab.DosFs;

/// <summary>Finds the file system in an image.</summary>
public static class Images
{
    // ISO 9660 shows only after 32 KiB, in its first volume descriptor.
    private const int ProbeBytes = (IsoVolume.FirstDescriptorSector + 1) * IsoVolume.SectorBytes;

    /// <summary>Whether a file, once unpacked, starts like an image.</summary>
    public static bool Recognizes(InputFile file)
    {
        using var content = new ContentStream(file, FileDevice.MaxUnpackedBytes);
        var start = new byte[ProbeBytes];
        var length = content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        var device = new MemoryDevice(length);
        device.Write(0, start.AsSpan(0, length));

        // A partition table is judged by the first sector alone, since the rest of it may lie beyond what was read.
        var firstSector = new Partition(device, Number: 0, Start: 0, Partition.SectorBytes);
        return BootSector.IsAt(device)
            || BootSector.HasBackup(device)
            || IsoVolume.IsAt(device)
            || Partition.Of(firstSector).Count > 0;
    }

    /// <summary>Returns the image itself if it is a bare file system, or else its one FAT partition.</summary>
    /// <exception cref="InputException">The image has no file system, or has several and none is chosen.</exception>
    public static IBlockDevice Locate(IBlockDevice image, int? partition = null)
    {
        if (partition is null && (BootSector.IsAt(image) || IsoVolume.IsAt(image)))
        {
            return image;
        }

        // A FAT boot sector ends like an MBR, but holds no partition table.
        var partitions = BootSector.IsAt(image) ? [] : Partition.Of(image);
        var chosen = partitions.Where(candidate => partition is null || candidate.Number == partition);
        var found = chosen.Where(BootSector.IsAt).ToList();
        if (found.Count == 1)
        {
            return found[0];
        }

        if (found.Count > 1)
        {
            var numbers = string.Join(", ", found.Select(candidate => candidate.Number));
            throw new InputException($"The image has FAT partitions {numbers}. Choose one with the partition option.");
        }

        if (partition is not null)
        {
            throw new InputException($"The image has no partition {partition} with a FAT file system.");
        }

        if (BootSector.HasBackup(image))
        {
            return image;
        }

        var fault = BootSector.FindFault(partitions.Count > 0 ? partitions[0] : image);
        throw new InputException($"The image holds neither FAT12, FAT16, FAT32 nor ISO 9660: {fault}.");
    }

    /// <summary>Whether a device that <see cref="Locate"/> returned holds ISO 9660, and not FAT.</summary>
    public static bool IsIso(IBlockDevice device) => !BootSector.IsAt(device) && IsoVolume.IsAt(device);

    /// <summary>Mounts a device that <see cref="Locate"/> returned. The options apply only to FAT.</summary>
    public static IVolume MountReadOnly(IBlockDevice device, FatOptions? options = null)
    {
        if (IsIso(device))
        {
            return new IsoVolume(device);
        }

        options ??= new FatOptions();
        return new FatVolume(device, options with { IsReadOnly = true });
    }
}
