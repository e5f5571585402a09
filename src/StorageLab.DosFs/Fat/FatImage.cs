using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// The parts of a FAT volume outside its clusters: the boot sector, the FATs and the free count. A volume's writes go
/// through this class, and the first of them marks the volume as in use.
/// </summary>
internal sealed class FatImage
{
    private readonly byte[] boot;
    private readonly int primaryFat;

    // These sectors have been written to the primary FAT, and not yet to its copies.
    private readonly SortedSet<int> staleInCopies = [];
    private bool hasWritten;
    private bool needsFlush;

    public FatImage(IBlockDevice device)
    {
        Device = device;
        Layout = BootSector.ReadLayout(device);
        HasSoundBootSector = BootSector.IsAt(device);
        var bootOffset = HasSoundBootSector ? 0 : BootSector.BackupSector * Layout.SectorBytes;
        boot = device.Read(bootOffset, Layout.SectorBytes);
        primaryFat = Layout.OnlyFat ?? 0;
        Table = ReadTable(primaryFat);

        // If the first FAT has been overwritten, a copy may still be whole.
        if (!Table.HasValidStart && FindSoundCopy() is { } copy)
        {
            Table = copy.Table;
            FallbackFat = copy.Fat;
        }

        StaysMarked = IsMarkedInUse;
    }

    public IBlockDevice Device { get; }

    public FatLayout Layout { get; }

    public AllocationTable Table { get; }

    /// <summary>Whether the boot sector is sound. If it is not, its backup is in use.</summary>
    public bool HasSoundBootSector { get; }

    /// <summary>The copy that <see cref="Table"/> was read from, if the primary FAT was unusable.</summary>
    public int? FallbackFat { get; }

    /// <summary>
    /// Whether the in-use mark outlasts <see cref="Close"/>. A mark that was found on mounting stays until a repair
    /// clears it.
    /// </summary>
    public bool StaysMarked { get; set; }

    public bool IsMarkedInUse => BootRecord.IsDirty || !Table.IsMarkedClean;

    /// <summary>The label in the boot sector. It is empty if the boot sector is too old to have one.</summary>
    public Span<byte> BootLabel => BootRecord.Label;

    private ExtendedBootRecord BootRecord => new(boot, Layout);

    // The other FATs mirror the primary one, unless the volume uses only one.
    private IEnumerable<int> Copies => Enumerable.Range(1, Layout.OnlyFat is null ? Layout.Fats - 1 : 0);

    /// <summary>Reads the copies of the FAT, and returns whether they all match <see cref="Table"/>.</summary>
    public bool CopiesAgree()
    {
        var usedBytes = (int)(Layout.TableEntries * Layout.Bits / 8);
        return Copies.All(fat => ReadFat(fat).AsSpan(0, usedBytes).SequenceEqual(Table.Bytes[..usedBytes]));
    }

    /// <summary>
    /// Reads FAT32's count of free clusters. Returns null if there is none, and -1 if its sector is damaged.
    /// </summary>
    public long? ReadFreeCount()
    {
        if (Layout.InfoSector == 0)
        {
            return null;
        }

        var sector = Device.Read(Layout.InfoSector * Layout.SectorBytes, InfoSector.Bytes);
        return InfoSector.ParseFreeCount(sector);
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        if (!hasWritten)
        {
            WriteMark(isInUse: true);
        }

        needsFlush = true;
        Device.Write(offset, data);
    }

    /// <summary>Makes sure that no later write overtakes an earlier one.</summary>
    public void Barrier()
    {
        if (needsFlush)
        {
            Device.Flush();
            needsFlush = false;
        }
    }

    /// <summary>
    /// Writes the sectors of the primary FAT that have changed, or all of them if <paramref name="isWhole"/> is set.
    /// The copies get the same sectors on <see cref="Close"/>.
    /// </summary>
    public void WriteTable(bool isWhole = false)
    {
        var sectors = Table.TakeChanges();
        if (isWhole)
        {
            sectors = [.. Enumerable.Range(0, Table.Bytes.Length / Layout.SectorBytes)];
        }

        staleInCopies.UnionWith(sectors);
        WriteSectors(primaryFat, sectors);
    }

    public void WriteFreeCount()
    {
        if (Layout.InfoSector != 0 && hasWritten)
        {
            Write(Layout.InfoSector * Layout.SectorBytes, InfoSector.Build(Table.FreeClusters));
        }
    }

    /// <summary>
    /// Brings all FATs and the free count up to date, and takes the in-use mark away. An unchanged volume is not
    /// written at all.
    /// </summary>
    public void Close()
    {
        WriteTable();
        if (!hasWritten)
        {
            return;
        }

        foreach (var fat in Copies)
        {
            WriteSectors(fat, [.. staleInCopies]);
        }

        WriteFreeCount();
        staleInCopies.Clear();
        Unmark();
    }

    /// <summary>
    /// Takes the in-use mark away. This can stand in for <see cref="Close"/> if only free clusters were written.
    /// </summary>
    public void Unmark()
    {
        if (hasWritten)
        {
            Barrier();
            WriteMark(isInUse: StaysMarked);
            hasWritten = false;
        }
    }

    private (int Fat, AllocationTable Table)? FindSoundCopy()
    {
        foreach (var fat in Copies)
        {
            var copy = ReadTable(fat);
            if (copy.HasValidStart)
            {
                return (fat, copy);
            }
        }

        return null;
    }

    private byte[] ReadFat(int fat) => Device.Read(Layout.FatOffset(fat), (int)Layout.TableBytes);

    private AllocationTable ReadTable(int fat) => new(Layout, ReadFat(fat));

    private void WriteSectors(int fat, int[] sectors)
    {
        foreach (var run in SectorRun.Group(sectors))
        {
            var start = run.First * Layout.SectorBytes;
            Write(Layout.FatOffset(fat) + start, Table.Bytes.Slice(start, run.Count * Layout.SectorBytes));
        }
    }

    private void WriteMark(bool isInUse)
    {
        BootRecord.SetDirty(isInUse);
        Device.Write(0, boot);
        Device.Flush();
        hasWritten = true;
    }
}
