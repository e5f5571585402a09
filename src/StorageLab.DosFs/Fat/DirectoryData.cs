namespace StorageLab.DosFs.Fat;

/// <summary>A live entry: its own slot, the first of its long name's, and that name.</summary>
internal readonly record struct RawEntry(int FirstSlot, int Slot, string? LongName);

/// <summary>A directory's slots in memory, with the sectors that have changed.</summary>
internal sealed class DirectoryData
{
    public const int MaxSlots = 65_536;

    private readonly FatImage image;
    private readonly FatLayout layout;
    private readonly SortedSet<int> changedSectors = [];
    private readonly Dictionary<int, byte[]> asOnDisk = [];
    private byte[] bytes;

    /// <summary>Without clusters, it is the fixed root. A new one starts as zeros, and is not read.</summary>
    public DirectoryData(FatImage image, List<uint> clusters, bool isNew = false)
    {
        (this.image, layout, Clusters) = (image, image.Layout, clusters);
        bytes = new byte[
            clusters.Count == 0 ? layout.DataOffset - layout.RootOffset : clusters.Count * layout.ClusterBytes
        ];
        Slots = clusters.Count == 0 ? layout.RootEntries : bytes.Length / Slot.Bytes;
        if (isNew)
        {
            Change(0, Slots);
            return;
        }

        foreach (var (first, count) in Runs([.. Enumerable.Range(0, bytes.Length / layout.SectorBytes)]))
        {
            image.Device.Read(
                OffsetOf(first * layout.SectorBytes),
                bytes.AsSpan(first * layout.SectorBytes, count * layout.SectorBytes)
            );
        }
    }

    public List<uint> Clusters { get; }

    public int Slots { get; private set; }

    /// <summary>The first slot that was never used. Whatever follows it is no part of the directory.</summary>
    public int End
    {
        get
        {
            var end = 0;
            while (end < Slots && bytes[end * Slot.Bytes] != Slot.EndMark)
            {
                end++;
            }

            return end;
        }
    }

    /// <summary>For reading.</summary>
    public Slot this[int slot] => new(bytes.AsSpan(slot * Slot.Bytes, Slot.Bytes));

    public Slot Change(int slot)
    {
        if (!asOnDisk.ContainsKey(slot))
        {
            asOnDisk[slot] = this[slot].All.ToArray();
        }

        return new(Change(slot, 1));
    }

    /// <summary>Undoes the changes to an entry since the directory was last written.</summary>
    public void Restore(int slot) => asOnDisk.GetValueOrDefault(slot)?.CopyTo(this[slot].All);

    public Span<byte> Change(int first, int count)
    {
        for (
            var sector = first * Slot.Bytes / layout.SectorBytes;
            count > 0 && sector * layout.SectorBytes < (first + count) * Slot.Bytes;
            sector++
        )
        {
            changedSectors.Add(sector);
        }

        return bytes.AsSpan(first * Slot.Bytes, count * Slot.Bytes);
    }

    /// <summary>Each slot is marked as deleted, and never as the end, which would hide what follows.</summary>
    public void Delete(int first, int count)
    {
        for (var slot = first; slot < first + count; slot++)
        {
            var it = Change(slot);
            it.All[..(it.All[0] == Slot.DeletedMark ? Slot.Bytes : 0)].Clear();
            it.All[0] = Slot.DeletedMark;
        }
    }

    /// <summary>Clears what lies after the end, which would come to life when the end moves. Returns how many slots of it looked alive.</summary>
    public int ClearRemnants()
    {
        var alive = 0;
        for (var slot = End; slot < Slots; slot++)
        {
            if (this[slot].All[0] != Slot.EndMark)
            {
                alive += this[slot].All[0] == Slot.DeletedMark ? 0 : 1;
                Change(slot).All.Clear();
            }
        }

        return alive;
    }

    public long OffsetOf(int position) =>
        Clusters.Count == 0
            ? layout.RootOffset + position
            : layout.OffsetOf(Clusters[position / layout.ClusterBytes]) + (position % layout.ClusterBytes);

    /// <summary>With labels and dot entries. Slots of a long name that is incomplete, or is another entry's, belong to none.</summary>
    public List<RawEntry> Entries()
    {
        var entries = new List<RawEntry>();
        for (var (slot, end) = (0, End); slot < end; slot++)
        {
            if (this[slot].All[0] != Slot.DeletedMark && !this[slot].IsLongName)
            {
                var parts = 0;
                var checksum = ShortName.Checksum(this[slot].Name);
                var isWhole = false;
                while (
                    !isWhole
                    && parts < Math.Min(slot, LongName.MaxSlots)
                    && this[slot - parts - 1] is { IsLongName: true } part
                    && (part.All[0] & ~LongName.LastPart) == parts + 1
                    && part.All[LongName.ChecksumOffset] == checksum
                )
                {
                    (parts, isWhole) = (parts + 1, (part.All[0] & LongName.LastPart) != 0);
                }

                var name = isWhole ? LongName.Read(bytes.AsSpan((slot - parts) * Slot.Bytes, parts * Slot.Bytes)) : "";
                entries.Add(
                    Node.IsSafeName(name) && this[slot].Dots == 0
                        ? new RawEntry(slot - parts, slot, name)
                        : new RawEntry(slot, slot, null)
                );
            }
        }

        return entries;
    }

    public void Grow(uint cluster)
    {
        var added = layout.ClusterBytes / Slot.Bytes;
        Clusters.Add(cluster);
        Array.Resize(ref bytes, (Slots + added) * Slot.Bytes > bytes.Length ? 2 * bytes.Length : bytes.Length);
        Slots += added;
        Change(Slots - added, added);
    }

    /// <summary>With <paramref name="freshOnly"/>, just the sectors of clusters that nothing on the disk leads to yet.</summary>
    public void Write(bool freshOnly = false)
    {
        int[] sectors =
        [
            .. changedSectors.Where(sector =>
                !freshOnly || (Clusters.Count > 0 && image.Table.IsFresh(Clusters[sector / layout.ClusterSectors]))
            ),
        ];
        foreach (var (first, count) in Runs(sectors))
        {
            image.Write(
                OffsetOf(first * layout.SectorBytes),
                bytes.AsSpan(first * layout.SectorBytes, count * layout.SectorBytes)
            );
        }

        changedSectors.ExceptWith(sectors);
        if (!freshOnly)
        {
            asOnDisk.Clear();
        }
    }

    // Sectors that follow each other both in the directory and on the disk.
    private IEnumerable<(int First, int Count)> Runs(int[] sectors) =>
        FatImage.Runs(sectors, (first, step) =>
            OffsetOf((first + step) * layout.SectorBytes)
            == OffsetOf(first * layout.SectorBytes) + (step * layout.SectorBytes)
        );
}
