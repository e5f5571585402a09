using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>The parts of a FAT volume outside its clusters: the boot sector, the FATs and the free count. The first write marks the volume as in use.</summary>
internal sealed class FatImage
{
    public const byte LabelSignature = 0x29;

    private const int FreeCountOffset = 488;

    private readonly IBlockDevice device;
    private readonly byte[] boot;
    private readonly SortedSet<int> staleInCopies = [];
    private bool hasWritten;
    private bool isUnflushed;

    public FatImage(IBlockDevice device)
    {
        (this.device, Layout, HasSoundBootSector) = (device, FatLayout.Read(device), FatLayout.IsAt(device));
        boot = device.Read(HasSoundBootSector ? 0 : FatLayout.BackupSector * Layout.SectorBytes, Layout.SectorBytes);
        Primary = Layout.OnlyFat ?? 0;
        Table = ReadTable(Primary);

        // If the first FAT has been overwritten, a copy may still be whole.
        foreach (
            var (fat, copy) in Copies
                .TakeWhile(_ => !Table.HasValidStart)
                .Select(fat => (fat, ReadTable(fat)))
                .Where(it => it.Item2.HasValidStart)
        )
        {
            Table = copy;
            SourceFat = fat;
        }

        StaysMarked = IsMarkedInUse;
    }

    public static ReadOnlySpan<byte> NoLabel => "NO NAME    "u8;

    public IBlockDevice Device => device;

    public FatLayout Layout { get; }

    public AllocationTable Table { get; }

    /// <summary>False if the backup is in use.</summary>
    public bool HasSoundBootSector { get; }

    /// <summary>The copy that <see cref="Table"/> was read from, if the primary was unusable.</summary>
    public int? SourceFat { get; }

    /// <summary>Whether the mark outlasts <see cref="Close"/>. One that was found stays for a check to clear.</summary>
    public bool StaysMarked { get; set; }

    public bool IsMarkedInUse => (HasExtension && (boot[Layout.ExtensionOffset + 1] & 1) != 0) || !Table.IsMarkedClean;

    /// <summary>Empty in a boot sector too old to have one.</summary>
    public Span<byte> BootLabel =>
        boot[Layout.ExtensionOffset + 2] == LabelSignature
            ? boot.AsSpan(Layout.ExtensionOffset + 7, ShortName.Bytes)
            : [];

    public bool CopiesAgree =>
        SourceFat is null
        && Copies.All(fat => ReadFat(fat).AsSpan(0, UsedBytes).SequenceEqual(Table.Bytes[..UsedBytes]));

    /// <summary>FAT32's hint of the free clusters; null if there is none, and negative if its sector is damaged.</summary>
    public long? StoredFreeCount =>
        Layout.InfoSector == 0 ? null
        : ReadInfo() is var info
        && info.AsSpan().StartsWith("RRaA"u8)
        && info.AsSpan(FreeCountOffset - 4).StartsWith("rrAa"u8)
        && info is [.., 0x55, 0xAA]
            ? BitConverter.ToUInt32(info, FreeCountOffset) is var count and not uint.MaxValue ? count
                : null
        : -1;

    private int Primary { get; }

    private IEnumerable<int> Copies => Enumerable.Range(1, Layout.OnlyFat is null ? Layout.Fats - 1 : 0);

    private int UsedBytes => (int)((Layout.Clusters + FatLayout.FirstCluster) * Layout.Bits / 8);

    private bool HasExtension => boot[Layout.ExtensionOffset + 2] is LabelSignature or LabelSignature - 1;

    /// <summary>Sorted numbers, as runs without a gap. <paramref name="continues"/> may end a run that starts at a number, so many steps on.</summary>
    public static IEnumerable<(int First, int Count)> Runs(
        IReadOnlyList<int> numbers,
        Func<int, int, bool>? continues = null
    )
    {
        for (var (index, count) = (0, 1); index < numbers.Count; index += count, count = 1)
        {
            while (
                index + count < numbers.Count
                && numbers[index + count] == numbers[index] + count
                && continues?.Invoke(numbers[index], count) != false
            )
            {
                count++;
            }

            yield return (numbers[index], count);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        if (!hasWritten)
        {
            Mark(isInUse: true);
        }

        isUnflushed = true;
        device.Write(offset, data);
    }

    /// <summary>No later write passes an earlier one.</summary>
    public void Barrier()
    {
        if (isUnflushed)
        {
            device.Flush();
            isUnflushed = false;
        }
    }

    /// <summary>The primary FAT alone is written on a sync. With <paramref name="isWhole"/>, all of it is written, now and to the copies later.</summary>
    public void WriteTable(bool isWhole = false)
    {
        var sectors = Table.TakeChanges();
        sectors = isWhole ? [.. Enumerable.Range(0, Table.Bytes.Length / Layout.SectorBytes)] : sectors;
        staleInCopies.UnionWith(sectors);
        WriteSectors(Primary, sectors);
    }

    /// <summary>Writes the free count and the other FATs, and takes the mark away. After no write, it does nothing.</summary>
    public void Close()
    {
        WriteTable();
        if (hasWritten)
        {
            foreach (var fat in Copies)
            {
                WriteSectors(fat, [.. staleInCopies]);
            }

            WriteFreeCount();
            staleInCopies.Clear();
            Unmark();
        }
    }

    /// <summary>For a volume whose writes went to free clusters alone.</summary>
    public void Unmark()
    {
        if (hasWritten)
        {
            Barrier();
            Mark(StaysMarked);
            hasWritten = false;
        }
    }

    public void WriteFreeCount()
    {
        if (Layout.InfoSector != 0 && hasWritten)
        {
            // Where to look for a free cluster is left unknown, which is never stale.
            byte[] info =
            [
                .. "RRaA"u8,
                .. new byte[FreeCountOffset - 8],
                .. "rrAa"u8,
                .. BitConverter.GetBytes(Table.FreeClusters),
                0xFF,
                0xFF,
                0xFF,
                0xFF,
                .. new byte[14],
                0x55,
                0xAA,
            ];
            Write(Layout.InfoSector * Layout.SectorBytes, info);
        }
    }

    private byte[] ReadInfo() => device.Read(Layout.InfoSector * Layout.SectorBytes, Partition.SectorBytes);

    private byte[] ReadFat(int fat) => device.Read(Layout.FatOffset(fat), (int)Layout.TableBytes);

    private AllocationTable ReadTable(int fat) => new(Layout, ReadFat(fat));

    private void WriteSectors(int fat, int[] sectors)
    {
        foreach (var (first, count) in Runs(sectors))
        {
            Write(
                Layout.FatOffset(fat) + ((long)first * Layout.SectorBytes),
                Table.Bytes.Slice(first * Layout.SectorBytes, count * Layout.SectorBytes)
            );
        }
    }

    private void Mark(bool isInUse)
    {
        ref var flags = ref boot[Layout.ExtensionOffset + 1];
        flags = HasExtension ? (byte)((flags & ~1) | (isInUse ? 1 : 0)) : flags;
        device.Write(0, boot);
        device.Flush();
        hasWritten = true;
    }
}
