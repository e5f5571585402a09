using StorageLab.Core;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Iso;

namespace StorageLab.DosFs;

/// <summary>Finds the file system in an image.</summary>
public static class Images
{
    /// <summary>Whether a file, once unpacked, starts like an image. ISO 9660 shows only after 32 KiB.</summary>
    public static bool Recognizes(InputFile file)
    {
        using var content = new Core.Packing.ContentStream(file, FileDevice.MaxUnpackedBytes);
        var start = new byte[17 * IsoVolume.SectorBytes];
        var device = new MemoryDevice(content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        device.Write(0, start.AsSpan(0, (int)device.Length));
        return FatLayout.IsAt(device)
            || FatLayout.Backup(device) is not null
            || IsoVolume.IsAt(device)
            || Partition.Of(new Partition(device, 0, 0, Partition.SectorBytes)).Count > 0;
    }

    /// <summary>The image itself if it is a bare file system, or else its one FAT partition.</summary>
    /// <exception cref="InputException">It has no file system, or several and none is chosen.</exception>
    public static IBlockDevice Locate(IBlockDevice image, int? partition = null)
    {
        if (partition is null && (FatLayout.IsAt(image) || IsoVolume.IsAt(image)))
        {
            return image;
        }

        var all = FatLayout.IsAt(image) ? [] : Partition.Of(image);
        var found = all.FindAll(it => (partition ?? it.Number) == it.Number && FatLayout.IsAt(it));
        return found.Count == 1 ? found[0]
            : found.Count > 1
                ? throw new InputException(
                    $"The image has FAT partitions {string.Join(", ", found.Select(it => it.Number))}. Choose one with the partition option."
                )
            : partition is not null
                ? throw new InputException($"The image has no partition {partition} with a FAT file system.")
            : FatLayout.Backup(image) is not null ? image
            : throw new InputException(
                $"The image holds neither FAT12, FAT16, FAT32 nor ISO 9660: {FatLayout.WhyNot(all.Count > 0 ? all[0] : image)}."
            );
    }

    /// <summary><paramref name="device"/> is what <see cref="Locate"/> gave.</summary>
    public static bool IsIso(IBlockDevice device) => !FatLayout.IsAt(device) && IsoVolume.IsAt(device);

    /// <inheritdoc cref="IsIso"/>
    public static IVolume MountReadOnly(IBlockDevice device, FatOptions? options = null) =>
        IsIso(device) ? new IsoVolume(device) : new FatVolume(device, (options ?? new()) with { IsReadOnly = true });
}
