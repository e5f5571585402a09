using System.Collections;
using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// The FAT, wholly in memory, and the allocator (Forin and Malan, section 5). A cluster's entry holds the next cluster
/// of its chain, or marks it as the last, as free or as bad.
/// </summary>
/// <remarks>
/// A released cluster that the disk may still refer to is not free at once. It is held until the directories that
/// dropped it are safe on the disk, so that a crash never leaves one file's data in another. A fresh cluster, which is
/// one taken since the last sync, needs no such care.
/// </remarks>
internal sealed class AllocationTable
{
    public const uint Free = 0;

    // The top four bits of a FAT32 entry are reserved.
    private const int MaxValueBits = 28;

    // The eight highest values all end a chain.
    private const uint EndValues = 8;

    private readonly FatLayout layout;
    private readonly byte[] bytes;
    private readonly int bits;
    private readonly uint lastCluster;
    private readonly SortedSet<int> changedSectors = [];
    private readonly BitArray isFresh;
    private readonly List<uint> fresh = [];
    private readonly List<uint> held = [];

    // Most changes fall in the same sector as the one before, and then need no look-up in the set.
    private int lastChangedSector = -1;

    // No cluster outside these bounds is usable.
    private uint lowestFree = FatLayout.FirstCluster;
    private uint highestFree;

    public AllocationTable(FatLayout layout, byte[] bytes)
    {
        this.layout = layout;
        this.bytes = bytes;
        bits = layout.Bits;
        lastCluster = (uint)layout.TableEntries - 1;
        highestFree = lastCluster - 1;
        isFresh = new BitArray((int)layout.TableEntries);
        EndOfChain = (1u << Math.Min(bits, MaxValueBits)) - 1;
        for (var cluster = FatLayout.FirstCluster; cluster <= lastCluster; cluster++)
        {
            FreeClusters += this[cluster] == Free ? 1 : 0;
        }
    }

    /// <summary>The value that ends a chain. It has all of a value's bits set, so it serves as a mask too.</summary>
    public uint EndOfChain { get; }

    public uint Bad => EndOfChain - EndValues;

    public int FreeClusters { get; private set; }

    /// <summary>
    /// The free clusters that can be allocated. The last cluster never is, since mtools refuses a whole volume in which
    /// a low cluster leads to it.
    /// </summary>
    public int UsableClusters => FreeClusters - (this[lastCluster] == Free ? 1 : 0);

    /// <summary>The released clusters that the next sync will free.</summary>
    public int HeldClusters => held.Count;

    public ReadOnlySpan<byte> Bytes => bytes;

    public bool HasChanges => changedSectors.Count > 0;

    /// <summary>Whether entry 0 is as it should be: a media byte from 0xF0 up, with all higher bits set.</summary>
    public bool HasValidStart => (this[0] | 0xF) == EndOfChain;

    /// <summary>The flag in entry 1 that DOS and Windows clear while a volume is mounted. FAT12 has none.</summary>
    public bool IsMarkedClean
    {
        get => (this[1] & CleanFlag) == CleanFlag;
        set => this[1] = value ? this[1] | CleanFlag : this[1] & ~CleanFlag;
    }

    // The flag is the highest bit of the value.
    private uint CleanFlag => bits == 12 ? 0 : (EndOfChain + 1) >> 1;

    public uint this[uint cluster]
    {
        get
        {
            var entry = bytes.AsSpan(OffsetOf(cluster));
            if (bits == 32)
            {
                return MemoryMarshal.Read<uint>(entry) & EndOfChain;
            }

            return ((uint)MemoryMarshal.Read<ushort>(entry) >> ShiftOf(cluster)) & EndOfChain;
        }
        set
        {
            UpdateFreeSpace(cluster, becomesFree: value == Free);
            WriteEntry(cluster, value);
        }
    }

    public bool IsUsable(uint cluster) => cluster < lastCluster && this[cluster] == Free;

    public bool IsEnd(uint value) => value > Bad;

    public bool IsCluster(uint value) => value >= FatLayout.FirstCluster && value <= lastCluster;

    /// <summary>Whether a value is the number of a cluster that is neither free nor bad.</summary>
    public bool IsInUse(uint value) => IsCluster(value) && this[value] != Free && this[value] != Bad;

    /// <summary>Whether a cluster was taken since the last sync, so that nothing on the disk refers to it.</summary>
    public bool IsFresh(uint cluster) => isFresh[(int)cluster];

    /// <summary>Gives entries 0 and 1, which stand for no cluster, the values that they have in a new volume.</summary>
    public void ResetReservedEntries()
    {
        this[0] = (EndOfChain & ~0xFu) | layout.Media;
        this[1] = EndOfChain;
    }

    /// <summary>
    /// Adds a cluster to the chain that ends in <paramref name="last"/>, and returns it. The search goes forwards from
    /// there and, failing that, backwards. A new chain, for which <paramref name="last"/> is zero, starts at the lowest
    /// free cluster. The caller must know that a cluster is usable.
    /// </summary>
    public uint Allocate(uint last)
    {
        var cluster = SearchForwards(last);
        if (cluster > highestFree)
        {
            cluster = SearchBackwards(last);
        }

        Take(cluster, after: last);
        return cluster;
    }

    /// <summary>
    /// Adds a given free cluster to the chain that ends in <paramref name="after"/>, or starts a chain if that is zero.
    /// </summary>
    public void Take(uint cluster, uint after)
    {
        this[cluster] = EndOfChain;
        isFresh[(int)cluster] = true;
        fresh.Add(cluster);
        if (after != 0)
        {
            this[after] = cluster;
        }
    }

    /// <summary>Gives up a sound chain from this cluster on.</summary>
    public void Release(uint first)
    {
        var cluster = first;
        while (IsCluster(cluster))
        {
            var next = this[cluster];
            if (IsFresh(cluster))
            {
                this[cluster] = Free;
            }
            else
            {
                held.Add(cluster);

                // A held cluster must not lead to a fresh one, which another file may take before the sync.
                if (IsCluster(next) && IsFresh(next))
                {
                    this[cluster] = EndOfChain;
                }
            }

            cluster = next;
        }
    }

    /// <summary>
    /// Frees the held clusters, and ends the freshness of the others. The disk must no longer refer to any released
    /// cluster.
    /// </summary>
    public void CompleteSync()
    {
        foreach (var cluster in held)
        {
            this[cluster] = Free;
        }

        foreach (var cluster in fresh)
        {
            isFresh[(int)cluster] = false;
        }

        held.Clear();
        fresh.Clear();
    }

    /// <summary>Returns the sectors that have changed since the last call, in ascending order.</summary>
    public int[] TakeChanges()
    {
        int[] sectors = [.. changedSectors];
        changedSectors.Clear();
        lastChangedSector = -1;
        return sectors;
    }

    /// <summary>
    /// Lists the clusters of a chain. Loops are found by Brent's method: a cluster is saved after every power of two
    /// of steps, and a chain that loops comes back to it.
    /// </summary>
    /// <exception cref="VolumeException">The chain breaks off or loops.</exception>
    public IEnumerable<uint> FollowChain(uint first, Node owner)
    {
        var cluster = first;
        var saved = 0u;
        var steps = 1u;
        do
        {
            var hasLoop = steps > 1 && cluster == saved;
            if (hasLoop || !IsInUse(cluster))
            {
                var fault = hasLoop ? "has a loop" : "breaks off";
                var problem = $"is damaged: its chain of clusters {fault}. Run dosfs fsck";
                throw VolumeException.At(owner, Refusal.Damaged, problem);
            }

            yield return cluster;
            if (uint.IsPow2(steps))
            {
                saved = cluster;
            }

            cluster = this[cluster];
            steps++;
        } while (!IsEnd(cluster));
    }

    // Returns a number above highestFree if it finds nothing.
    private uint SearchForwards(uint from)
    {
        var cluster = Math.Max(from, lowestFree);
        while (cluster <= highestFree && this[cluster] != Free)
        {
            cluster++;
        }

        if (from <= lowestFree)
        {
            lowestFree = cluster;
        }

        return cluster;
    }

    // This follows a forward search that found nothing, so no cluster above the result is usable.
    private uint SearchBackwards(uint from)
    {
        var cluster = Math.Min(from, highestFree);
        while (this[cluster] != Free)
        {
            cluster--;
        }

        highestFree = cluster;
        return cluster;
    }

    private void UpdateFreeSpace(uint cluster, bool becomesFree)
    {
        if (cluster >= FatLayout.FirstCluster)
        {
            var wasFree = this[cluster] == Free;
            if (becomesFree != wasFree)
            {
                FreeClusters += becomesFree ? 1 : -1;
            }
        }

        if (becomesFree)
        {
            lowestFree = Math.Min(lowestFree, cluster);
            highestFree = Math.Min(Math.Max(highestFree, cluster), lastCluster - 1);
        }
    }

    // The bits around the entry are kept: a neighbour's half byte in FAT12, or the four reserved bits of FAT32.
    private void WriteEntry(uint cluster, uint value)
    {
        var mask = EndOfChain << ShiftOf(cluster);
        var shifted = value << ShiftOf(cluster);
        var start = OffsetOf(cluster);
        var end = start + (bits == 32 ? sizeof(uint) : sizeof(ushort));
        for (var offset = start; offset < end; offset++)
        {
            bytes[offset] = (byte)((bytes[offset] & ~mask) | shifted);
            mask >>= 8;
            shifted >>= 8;

            var sector = offset / layout.SectorBytes;
            if (sector != lastChangedSector)
            {
                changedSectors.Add(sector);
                lastChangedSector = sector;
            }
        }
    }

    private int OffsetOf(uint cluster) => (int)(((long)cluster * bits) >> 3);

    // An odd entry of FAT12 starts in the middle of a byte.
    private int ShiftOf(uint cluster) => bits == 12 ? (int)(cluster & 1) * 4 : 0;
}
