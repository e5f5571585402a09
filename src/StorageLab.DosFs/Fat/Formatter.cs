using System.Numerics;
using System.Text;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>Makes an empty FAT file system of so many bytes. What is left null is chosen to suit the size.</summary>
public sealed record Formatter(long Bytes)
{
    private const int SectorBytes = Partition.SectorBytes;
    private const int MaxClusterBytes = 64 << 10;
    private const long PartitionStart = 1 << 20;
    private const long FloppyBytes = 1440 << 10;

    /// <summary>12, 16 or 32.</summary>
    public int? Bits { get; init; }

    public int? ClusterBytes { get; init; }

    public int Fats { get; init; } = 2;

    /// <summary>For FAT12 and FAT16. It is rounded up to whole sectors.</summary>
    public int? RootEntries { get; init; }

    public string? Label { get; init; }

    /// <summary>Whether the file system is the one partition of an MBR, 1 MiB into the image.</summary>
    public bool HasPartitionTable { get; init; }

    public DateTime Now { get; init; } = DateTime.Now;

    private long Sectors => (Bytes - (HasPartitionTable ? PartitionStart : 0)) / SectorBytes;

    /// <exception cref="InputException">No FAT file system has these figures.</exception>
    public FatLayout Plan()
    {
        if (
            Bits is not (null or 12 or 16 or 32)
            || Fats is < 1 or > 255
            || RootEntries is < 1 or > 65_520
            || (
                ClusterBytes is { } given
                && (!BitOperations.IsPow2(given) || given is < SectorBytes or > MaxClusterBytes)
            )
        )
        {
            throw new InputException(
                "A FAT has 12, 16 or 32 bits, 1 to 255 copies, 1 to 65,520 root entries, and clusters of a power of two from 512 bytes to 64 KiB."
            );
        }

        if (
            Label is not null
            && (
                Label.Length > ShortName.Bytes
                || Label.StartsWith(' ')
                || !Label.ToUpperInvariant().All(c => c == ' ' || ShortName.IsAllowed(c))
            )
        )
        {
            throw new InputException(
                $"The label {InputException.Quote(Label)} must be up to 11 letters, digits, spaces or marks such as - and _."
            );
        }

        // The usual size of a cluster comes first, then the nearest ones.
        var usual =
            Bytes <= 4 << 20 ? 512
            : Bytes < 512 << 20 ? (Bits == 32 ? 512 : 2048)
            : Bytes <= 8L << 30 ? 4096
            : Bytes <= 32L << 30 ? 16_384
            : 32_768;
        int[] widths =
            Bits is { } bits ? [bits]
            : Bytes <= 8 << 20 ? [12, 16]
            : Bytes < 512 << 20 ? [16, 32, 12]
            : [32, 16];
        var sizes = ClusterBytes is { } size
            ? [size]
            : Enumerable
                .Range(9, 8)
                .Select(power => 1 << power)
                .OrderBy(bytes => Math.Abs(Math.Log2((double)bytes / usual)))
                .ToArray();
        return (Sectors is > 0 and <= uint.MaxValue ? widths : [])
            .SelectMany(_ => sizes, Fit)
            .FirstOrDefault(layout => layout is not null)
            ?? throw new InputException(
                $"No FAT{Bits} file system has {NumberText.Bytes(Bytes)}{(ClusterBytes is null ? "" : $" in clusters of {ClusterBytes} bytes")}{(HasPartitionTable ? " after 1 MiB for the partition table" : "")}. "
                    + "FAT12 has up to 4,084 clusters (20K to 255M), FAT16 up to 65,524 (3M to 4095M), and FAT32 more (33M to 2047G)."
            );
    }

    /// <summary>The device has <see cref="Bytes"/>, all zeros.</summary>
    public FatLayout Format(IBlockDevice image)
    {
        var layout = Plan();
        var device = HasPartitionTable ? new Partition(image, 1, PartitionStart, layout.Bytes) : image;
        var label = string.IsNullOrWhiteSpace(Label)
            ? null
            : Encoding.ASCII.GetBytes(Label.ToUpperInvariant().PadRight(ShortName.Bytes));
        var boot = BootSector(layout, label ?? FatImage.NoLabel.ToArray());
        device.Write(0, boot);
        var fat = new FatImage(device) { StaysMarked = false };
        fat.Table.Reset();
        if (layout.IsFat32)
        {
            fat.Table.Take(layout.RootCluster, after: 0);
        }

        if (label is not null)
        {
            var entry = new Slot(new byte[Slot.Bytes]) { Flags = EntryFlags.Label, Stamp = DosTime.Encode(Now) };
            label.CopyTo(entry.Name);
            device.Write(layout.IsFat32 ? layout.DataOffset : layout.RootOffset, entry.All);
        }

        fat.Close();
        if (layout.IsFat32)
        {
            device.Write(FatLayout.BackupSector * SectorBytes, device.Read(0, 2 * SectorBytes));
        }

        if (HasPartitionTable)
        {
            // The cylinder, head and sector are at their limits, which tells a reader to use the sector numbers.
            byte[] entry =
            [
                0,
                0xFE,
                0xFF,
                0xFF,
                layout.Bits switch
                {
                    12 => 0x01,
                    16 => 0x0E,
                    _ => 0x0C,
                },
                0xFE,
                0xFF,
                0xFF,
                .. BitConverter.GetBytes((uint)(PartitionStart / SectorBytes)),
                .. BitConverter.GetBytes((uint)layout.Sectors),
            ];
            image.Write(0, [.. new byte[Partition.FirstEntry], .. entry, .. new byte[48], 0x55, 0xAA]);
        }

        image.Flush();
        return layout;
    }

    private FatLayout? Fit(int bits, int clusterBytes)
    {
        var isFloppy = Bytes <= 2 * FloppyBytes;
        var layout = new FatLayout(
            SectorBytes,
            clusterBytes / SectorBytes,
            bits == 32 ? 32 : 1,
            Fats,
            1,
            bits == 32 ? 0 : (int)FatLayout.RoundUp(RootEntries ?? (isFloppy ? 224 : 512), 16),
            Sectors,
            bits == 32
        )
        {
            Media = Bytes == FloppyBytes ? (byte)0xF0 : (byte)0xF8,
            RootCluster = bits == 32 ? FatLayout.FirstCluster : 0,
            InfoSector = bits == 32 ? 1 : 0,
        };

        // Each cluster costs itself and an entry in every FAT.
        var clusters = layout.Clusters * clusterBytes / (clusterBytes + (Fats * bits / 8.0));
        layout = layout with { FatSectors = Math.Max(1, (long)(clusters * bits / 8 / SectorBytes) - 1) };
        while ((layout.Clusters + FatLayout.FirstCluster) * bits > layout.FatSectors * SectorBytes * 8)
        {
            layout = layout with { FatSectors = layout.FatSectors + 1 };
        }

        // Systems disagree on the width for 4,085 and 4,086 clusters.
        var (least, most) = bits switch
        {
            12 => (1, FatLayout.MaxFat12Clusters),
            16 => (FatLayout.MaxFat12Clusters + 3, FatLayout.MaxFat16Clusters),
            _ => (FatLayout.MaxFat16Clusters + 1, FatLayout.MaxFat32Clusters),
        };
        return layout.Clusters >= least && layout.Clusters <= most ? layout : null;
    }

    private byte[] BootSector(FatLayout layout, byte[] label)
    {
        var boot = new byte[SectorBytes];
        using var writer = new BinaryWriter(new MemoryStream(boot));
        var isSmall = layout is { Sectors: <= ushort.MaxValue, IsFat32: false };
        var code = layout.ExtensionOffset + 26;
        writer.Write([0xEB, (byte)(code - 2), 0x90, .. "MSWIN4.1"u8]);
        writer.Write((ushort)SectorBytes);
        writer.Write((byte)layout.ClusterSectors);
        writer.Write((ushort)layout.ReservedSectors);
        writer.Write((byte)Fats);
        writer.Write((ushort)layout.RootEntries);
        writer.Write((ushort)(isSmall ? layout.Sectors : 0));
        writer.Write(layout.Media);
        writer.Write((ushort)(layout.IsFat32 ? 0 : layout.FatSectors));

        // mtools wants whole tracks.
        writer.Write(
            (ushort)(Bytes == FloppyBytes ? 18 : 1 << Math.Min(5, BitOperations.TrailingZeroCount(layout.Sectors)))
        );
        writer.Write((ushort)(Bytes == FloppyBytes ? 2 : 64));
        writer.Write((uint)(HasPartitionTable ? PartitionStart / SectorBytes : 0));
        writer.Write((uint)(isSmall ? 0 : layout.Sectors));
        if (layout.IsFat32)
        {
            writer.Write((ulong)layout.FatSectors);
            writer.Write(layout.RootCluster);
            writer.Write((ushort)layout.InfoSector);
            writer.Write((ushort)FatLayout.BackupSector);
        }

        // The code hands back to the BIOS (int 18h), and halts.
        writer.Seek(layout.ExtensionOffset, SeekOrigin.Begin);
        writer.Write([
            (byte)(layout.Media == 0xF0 ? 0 : 0x80),
            0,
            FatImage.LabelSignature,
            .. BitConverter.GetBytes((uint)(Now.Ticks >> 10)),
            .. label,
            .. Encoding.ASCII.GetBytes($"FAT{layout.Bits}   "),
            0xCD,
            0x18,
            0xF4,
            0xEB,
            0xFD,
        ]);
        (boot[^2], boot[^1]) = (0x55, 0xAA);
        return boot;
    }
}
