using System.Text;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>Makes an empty FAT file system of so many bytes. Settings left null are chosen to suit the size.</summary>
public sealed record Formatter(long Bytes)
{
    private const int SectorBytes = Partition.SectorBytes;
    private const int MaxClusterBytes = 64 << 10;
    private const int MaxRootEntries = 65_520;
    private const int FloppyRootEntries = 224;
    private const int DiskRootEntries = 512;
    private const int Fat32ReservedSectors = 32;
    private const long PartitionStart = 1 << 20;
    private const uint PartitionStartSector = (uint)(PartitionStart / SectorBytes);
    private const long FloppyBytes = 1440 << 10;

    private const byte Fat12PartitionType = 0x01;
    private const byte Fat16PartitionType = 0x0E;
    private const byte Fat32PartitionType = 0x0C;

    private static readonly int[] AllClusterSizes = [512, 1024, 2048, 4096, 8192, 16_384, 32_768, MaxClusterBytes];

    /// <summary>The width of a FAT entry: 12, 16 or 32.</summary>
    public int? Bits { get; init; }

    public int? ClusterBytes { get; init; }

    public int Fats { get; init; } = 2;

    /// <summary>The size of the root directory of FAT12 and FAT16. It is rounded up to whole sectors.</summary>
    public int? RootEntries { get; init; }

    public string? Label { get; init; }

    /// <summary>Whether the file system is the one partition of an MBR, 1 MiB into the image.</summary>
    public bool HasPartitionTable { get; init; }

    /// <summary>The local time from which the serial number and the label's stamp are made.</summary>
    public DateTime Now { get; init; } = DateTime.Now;

    private long Sectors => (Bytes - (HasPartitionTable ? PartitionStart : 0)) / SectorBytes;

    /// <summary>Works out the layout, and writes nothing.</summary>
    /// <exception cref="InputException">No FAT file system has these figures.</exception>
    public FatLayout Plan()
    {
        CheckFigures();
        CheckLabel();
        if (FindLayout() is { } layout)
        {
            return layout;
        }

        var clusters = ClusterBytes is null ? "" : $" in clusters of {ClusterBytes} bytes";
        var partition = HasPartitionTable ? " after 1 MiB for the partition table" : "";
        throw new InputException(
            $"No FAT{Bits} file system has {NumberText.Bytes(Bytes)}{clusters}{partition}. "
                + "FAT12 has up to 4,084 clusters (20K to 255M), FAT16 up to 65,524 (3M to 4095M), "
                + "and FAT32 more (33M to 2047G)."
        );
    }

    /// <summary>Writes the file system to an image, which must have <see cref="Bytes"/> bytes, all zero.</summary>
    public FatLayout Format(IBlockDevice image)
    {
        var layout = Plan();
        if (HasPartitionTable)
        {
            WriteFileSystem(new Partition(image, Number: 1, PartitionStart, layout.Bytes), layout);
            WritePartitionTable(image, layout);
        }
        else
        {
            WriteFileSystem(image, layout);
        }

        image.Flush();
        return layout;
    }

    // Systems disagree on the width for 4,085 and 4,086 clusters, so those two counts are avoided.
    private static bool SuitsWidth(long clusters, int bits) =>
        bits switch
        {
            12 => clusters is >= 1 and <= FatLayout.MaxFat12Clusters,
            16 => clusters is > FatLayout.MaxFat12Clusters + 2 and <= FatLayout.MaxFat16Clusters,
            _ => clusters is > FatLayout.MaxFat16Clusters and <= FatLayout.MaxFat32Clusters,
        };

    private static void WritePartitionTable(IBlockDevice image, FatLayout layout)
    {
        var type = layout.Bits switch
        {
            12 => Fat12PartitionType,
            16 => Fat16PartitionType,
            _ => Fat32PartitionType,
        };
        image.Write(0, PartitionTable.BuildMbr(type, PartitionStartSector, (uint)layout.Sectors));
    }

    private void CheckFigures()
    {
        var hasValidWidth = Bits is null or 12 or 16 or 32;
        var hasValidFats = Fats is >= 1 and <= byte.MaxValue;
        var hasValidRoot = RootEntries is null or (>= 1 and <= MaxRootEntries);
        var hasValidClusters = ClusterBytes is null || AllClusterSizes.Contains(ClusterBytes.Value);
        if (!hasValidWidth || !hasValidFats || !hasValidRoot || !hasValidClusters)
        {
            throw new InputException(
                "A FAT has 12, 16 or 32 bits, 1 to 255 copies, 1 to 65,520 root entries, "
                    + "and clusters of a power of two from 512 bytes to 64 KiB."
            );
        }
    }

    private void CheckLabel()
    {
        if (Label is null)
        {
            return;
        }

        var hasValidCharacters = Label.ToUpperInvariant().All(c => c == ' ' || ShortName.IsAllowed(c));
        if (Label.Length > ShortName.Bytes || Label.StartsWith(' ') || !hasValidCharacters)
        {
            throw new InputException(
                $"The label {InputException.Quote(Label)} must be up to 11 letters, digits, spaces or marks "
                    + "such as - and _."
            );
        }
    }

    private FatLayout? FindLayout()
    {
        if (Sectors is <= 0 or > uint.MaxValue)
        {
            return null;
        }

        var clusterSizes = ListClusterSizes();
        foreach (var bits in ListWidths())
        {
            foreach (var clusterBytes in clusterSizes)
            {
                var layout = BuildLayout(bits, clusterBytes);
                if (SuitsWidth(layout.Clusters, bits))
                {
                    return layout;
                }
            }
        }

        return null;
    }

    // Returns the widths to try, with the best first.
    private int[] ListWidths()
    {
        if (Bits is { } bits)
        {
            return [bits];
        }

        return Bytes switch
        {
            <= 8 << 20 => [12, 16],
            < 512 << 20 => [16, 32, 12],
            _ => [32, 16],
        };
    }

    // Returns the cluster sizes to try: the usual one for a volume of this size, and then the nearest ones.
    private int[] ListClusterSizes()
    {
        if (ClusterBytes is { } given)
        {
            return [given];
        }

        var usual = Bytes switch
        {
            <= 4 << 20 => 512,
            < 512 << 20 => Bits == 32 ? 512 : 2048,
            <= 8L << 30 => 4096,
            <= 32L << 30 => 16_384,
            _ => 32_768,
        };
        return [.. AllClusterSizes.OrderBy(bytes => Math.Abs(Math.Log2((double)bytes / usual)))];
    }

    private FatLayout BuildLayout(int bits, int clusterBytes)
    {
        var isFat32 = bits == 32;
        var layout = new FatLayout(
            SectorBytes,
            ClusterSectors: clusterBytes / SectorBytes,
            ReservedSectors: isFat32 ? Fat32ReservedSectors : 1,
            Fats,
            FatSectors: 1,
            RootEntries: isFat32 ? 0 : ChooseRootEntries(),
            Sectors,
            isFat32
        )
        {
            Media = Bytes == FloppyBytes ? FatLayout.FloppyMedia : FatLayout.FixedDiskMedia,
            RootCluster = isFat32 ? FatLayout.FirstCluster : 0,
            InfoSector = isFat32 ? 1 : 0,
        };

        // Each cluster costs its own bytes and an entry in every FAT. The FAT starts a little below the size that this
        // gives, and grows until it holds all entries.
        var bytesPerCluster = clusterBytes + (Fats * bits / 8.0);
        var clusters = layout.Clusters * clusterBytes / bytesPerCluster;
        var estimatedSectors = (long)(clusters * bits / 8 / SectorBytes);
        layout = layout with { FatSectors = Math.Max(1, estimatedSectors - 1) };
        while (layout.TableEntries * bits > layout.FatSectors * SectorBytes * 8)
        {
            layout = layout with { FatSectors = layout.FatSectors + 1 };
        }

        return layout;
    }

    private int ChooseRootEntries()
    {
        var usual = Bytes <= 2 * FloppyBytes ? FloppyRootEntries : DiskRootEntries;
        return (int)FatLayout.RoundUp(RootEntries ?? usual, SectorBytes / Slot.Bytes);
    }

    private void WriteFileSystem(IBlockDevice device, FatLayout layout)
    {
        var label = EncodeLabel();
        var hiddenSectors = HasPartitionTable ? PartitionStartSector : 0;
        var serialNumber = (uint)(Now.Ticks >> 10);
        device.Write(0, BootSector.Build(layout, hiddenSectors, serialNumber, label ?? ExtendedBootRecord.NoLabel));

        // A FAT of zeros reads as marked in use, and that mark must not stay.
        var image = new FatImage(device) { StaysMarked = false };
        image.Table.ResetReservedEntries();
        if (layout.IsFat32)
        {
            image.Table.Take(layout.RootCluster, after: 0);
        }

        if (label is not null)
        {
            var entry = new Slot(new byte[Slot.Bytes]) { Flags = EntryFlags.Label, Stamp = DosTime.Encode(Now) };
            label.CopyTo(entry.Name);
            device.Write(layout.IsFat32 ? layout.DataOffset : layout.RootOffset, entry.All);
        }

        image.Close();
        if (layout.IsFat32)
        {
            var bootAndInfoSectors = device.Read(0, 2 * SectorBytes);
            device.Write(BootSector.BackupSector * SectorBytes, bootAndInfoSectors);
        }
    }

    private byte[]? EncodeLabel()
    {
        if (string.IsNullOrWhiteSpace(Label))
        {
            return null;
        }

        return Encoding.ASCII.GetBytes(Label.ToUpperInvariant().PadRight(ShortName.Bytes));
    }
}
