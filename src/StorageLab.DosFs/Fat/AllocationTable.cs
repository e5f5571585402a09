using System.Collections;
using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// The FAT, wholly in memory, and the allocator (Forin and Malan, section 5). A cluster that the disk may still refer to is not free at once: it is held until the
/// directories that dropped it are safe, so that a crash never finds one file's data in another.
/// </summary>
internal sealed class AllocationTable
{
    public const uint Free = 0;

    private readonly FatLayout layout;
    private readonly byte[] bytes;
    private readonly int bits;
    private readonly uint end;
    private readonly SortedSet<int> changedSectors = [];
    private readonly BitArray isFresh;
    private readonly List<uint> fresh = [];
    private readonly List<uint> held = [];
    private int lastChanged = -1;

    // No cluster outside these is free.
    private uint lowestFree = FatLayout.FirstCluster;
    private uint highestFree;

    public AllocationTable(FatLayout layout, byte[] bytes)
    {
        (this.layout, this.bytes, bits, end) = (
            layout,
            bytes,
            layout.Bits,
            (uint)layout.Clusters + FatLayout.FirstCluster
        );
        (EndOfChain, isFresh, highestFree) = ((1u << Math.Min(bits, 28)) - 1, new BitArray((int)end), end - 2);
        for (var cluster = FatLayout.FirstCluster; cluster < end; cluster++)
        {
            FreeClusters += this[cluster] == Free ? 1 : 0;
        }
    }

    public uint EndOfChain { get; }

    public uint Bad => EndOfChain - 8;

    public int FreeClusters { get; private set; }

    /// <summary>The last cluster is never given out: mtools refuses a whole volume in which a low cluster leads to it.</summary>
    public int UsableClusters => FreeClusters - (this[end - 1] == Free ? 1 : 0);

    public int HeldClusters => held.Count;

    public ReadOnlySpan<byte> Bytes => bytes;

    public bool HasChanges => changedSectors.Count > 0;

    /// <summary>Entry 0 repeats the media byte, with all higher bits set.</summary>
    public bool HasValidStart => (this[0] | 0xF) == EndOfChain;

    /// <summary>The flag in entry 1 that DOS and Windows clear while a volume is mounted. FAT12 has none.</summary>
    public bool IsMarkedClean
    {
        get => (this[1] & CleanFlag) == CleanFlag;
        set => this[1] = value ? this[1] | CleanFlag : this[1] & ~CleanFlag;
    }

    private uint CleanFlag => bits == 12 ? 0 : (EndOfChain + 1) >> 1;

    public uint this[uint cluster]
    {
        get =>
            bits == 32
                ? MemoryMarshal.Read<uint>(bytes.AsSpan(OffsetOf(cluster))) & EndOfChain
                : ((uint)MemoryMarshal.Read<ushort>(bytes.AsSpan(OffsetOf(cluster))) >> ShiftOf(cluster)) & EndOfChain;
        set
        {
            FreeClusters +=
                cluster < FatLayout.FirstCluster ? 0 : (value == Free ? 1 : 0) - (this[cluster] == Free ? 1 : 0);
            (lowestFree, highestFree) =
                value == Free
                    ? (Math.Min(lowestFree, cluster), Math.Min(Math.Max(highestFree, cluster), end - 2))
                    : (lowestFree, highestFree);

            // The bits around the entry stay: a neighbour's half byte, or FAT32's four reserved ones.
            var mask = EndOfChain << ShiftOf(cluster);
            var shifted = value << ShiftOf(cluster);
            var offset = OffsetOf(cluster);
            for (var at = offset; at < offset + (bits == 32 ? 4 : 2); at++, mask >>= 8, shifted >>= 8)
            {
                bytes[at] = (byte)((bytes[at] & ~mask) | shifted);
                if (at / layout.SectorBytes != lastChanged)
                {
                    changedSectors.Add(lastChanged = at / layout.SectorBytes);
                }
            }
        }
    }

    public bool IsUsable(uint cluster) => cluster < end - 1 && this[cluster] == Free;

    public bool IsEnd(uint value) => value > Bad;

    public bool IsCluster(uint value) => value >= FatLayout.FirstCluster && value < end;

    /// <summary>Whether it was taken since the last sync, so that nothing on the disk refers to it.</summary>
    public bool IsFresh(uint cluster) => isFresh[(int)cluster];

    public void Reset() => (this[0], this[1]) = ((EndOfChain & ~0xFFu) | layout.Media | 0xF0, EndOfChain);

    /// <summary>A new chain, for which <paramref name="last"/> is zero, starts at the lowest free cluster. A chain grows forwards and, failing that, backwards. One is usable.</summary>
    public uint Allocate(uint last)
    {
        var cluster = Math.Max(last, lowestFree);
        while (cluster <= highestFree && this[cluster] != Free)
        {
            cluster++;
        }

        lowestFree = last <= lowestFree ? cluster : lowestFree;
        if (cluster > highestFree)
        {
            for (cluster = Math.Min(last, highestFree); this[cluster] != Free; )
            {
                cluster--;
            }

            highestFree = cluster;
        }

        Take(cluster, last);
        return cluster;
    }

    /// <summary>Makes a free cluster the end of the chain that ends in <paramref name="after"/>, or of a new one for zero.</summary>
    public void Take(uint cluster, uint after)
    {
        (this[cluster], isFresh[(int)cluster]) = (EndOfChain, true);
        fresh.Add(cluster);
        if (after != 0)
        {
            this[after] = cluster;
        }
    }

    /// <summary>Gives up a sound chain from this cluster on.</summary>
    public void Release(uint first)
    {
        for (uint cluster = first, next; IsCluster(cluster); cluster = next)
        {
            next = this[cluster];
            if (IsFresh(cluster))
            {
                this[cluster] = Free;
            }
            else
            {
                // It must not lead on to a fresh cluster, which another file may take before the sync.
                held.Add(cluster);
                if (IsCluster(next) && IsFresh(next))
                {
                    this[cluster] = EndOfChain;
                }
            }
        }
    }

    /// <summary>To be called once the disk refers to no released cluster.</summary>
    public void Settle()
    {
        held.ForEach(cluster => this[cluster] = Free);
        fresh.ForEach(cluster => isFresh[(int)cluster] = false);
        held.Clear();
        fresh.Clear();
    }

    /// <summary>The sectors that have changed since the last call.</summary>
    public int[] TakeChanges()
    {
        int[] sectors = [.. changedSectors];
        changedSectors.Clear();
        lastChanged = -1;
        return sectors;
    }

    /// <summary>Follows a chain to its end, and throws where it breaks or loops (Brent's method: it meets a cluster that it saved).</summary>
    public IEnumerable<uint> Chain(uint first, Node owner)
    {
        for (
            var (cluster, saved, steps) = (first, 0u, 1u);
            !IsEnd(cluster) || steps == 1;
            saved = uint.IsPow2(steps++) ? cluster : saved, cluster = this[cluster]
        )
        {
            yield return IsCluster(cluster) && cluster != saved && this[cluster] != Free && this[cluster] != Bad
                ? cluster
                : throw VolumeException.At(
                    owner,
                    Refusal.Damaged,
                    $"is damaged: its chain of clusters {(cluster == saved && steps > 1 ? "has a loop" : "breaks off")}. Run dosfs fsck"
                );
        }
    }

    private int OffsetOf(uint cluster) => (int)((long)cluster * bits >> 3);

    private int ShiftOf(uint cluster) => bits == 12 ? (int)(cluster & 1) * 4 : 0;
}
