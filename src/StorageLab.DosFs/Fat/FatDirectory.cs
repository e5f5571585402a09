using System.Collections;
using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fat;

/// <summary>A name with the slots that have been found for it, and not yet taken.</summary>
internal readonly record struct NewEntry(
    RawEntry Entry,
    string Name,
    byte[] ShortName,
    byte CaseFlags,
    bool HasSerialSlot
);

/// <summary>
/// A directory's names. It stays in memory once read, so it is the name cache too. An entry that the disk knows is deleted there only after every new entry has been written,
/// so that a crash in a rename leaves two names and not none.
/// </summary>
internal sealed class FatDirectory
{
    private readonly FatNode owner;
    private readonly FatVolume volume;
    private readonly Dictionary<int, FatNode> bySlot = [];
    private readonly Dictionary<string, FatNode> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, FatNode> byAlias = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(string, string), int> lastAliasNumbers = [];
    private readonly List<(int First, int Count)> dropped = [];
    private readonly BitArray isTaken;

    // For each length of run, a slot before which there is none.
    private readonly int[] searchFrom = new int[LongName.MaxSlots + 3];
    private bool isTidy;

    public FatDirectory(FatNode owner, bool isNew)
    {
        (this.owner, volume) = (owner, owner.Volume);
        var layout = volume.Layout;
        var clusters = owner.Chain.ToList();

        // Two entries that lead to one directory could make the tree endless.
        if (
            !isNew
            && (
                owner != volume.Root && clusters.Count == 0
                || clusters.Count > layout.ClustersFor(DirectoryData.MaxSlots * Slot.Bytes)
                || owner.Lineage.Skip(Node.MaxDepth).Any()
                || !clusters.TrueForAll(volume.DirectoryClusters.Add)
            )
        )
        {
            throw VolumeException.At(
                owner,
                Refusal.Damaged,
                "is a damaged directory: it has no clusters, too many, or another directory's. Run dosfs fsck"
            );
        }

        Data = new DirectoryData(volume.Image, clusters, isNew);
        isTaken = new BitArray(Data.Slots);
        if (isNew)
        {
            var stamp = DosTime.Encode(owner.ModifiedUtc, volume.Options.Clock.LocalTimeZone);
            Changed().Change(0).MakeDots(1, layout, owner.FirstCluster, stamp);
            Data.Change(1).MakeDots(2, layout, 0, stamp);
        }

        for (var (slot, end) = (0, Data.End); slot < end; slot++)
        {
            isTaken[slot] = Data[slot].All[0] != Slot.DeletedMark;
        }

        foreach (var entry in Data.Entries())
        {
            if (Data[entry.Slot].IsLabel)
            {
                Label ??= ShortName.Decode(Data[entry.Slot].Name, translation: NameTranslation.Raw);
            }
            else if (Data[entry.Slot].Dots == 0)
            {
                Index(FatNode.Load(owner, Data, entry));
            }
        }
    }

    public DirectoryData Data { get; }

    public string? Label { get; }

    public int Count => bySlot.Count;

    public IReadOnlyList<Node> Children => [.. bySlot.OrderBy(entry => entry.Key).Select(entry => entry.Value)];

    public FatNode? Find(string name) => Named(name) ?? byAlias.GetValueOrDefault(name);

    /// <summary>By its name alone, and not by its alias.</summary>
    public FatNode? Named(string name) => byName.GetValueOrDefault(name);

    /// <summary>Its slots, which the next sync will write.</summary>
    public DirectoryData Changed()
    {
        volume.ChangedDirectories.Add(this);
        return Data;
    }

    /// <summary>Finds a short name and room, for which the directory may grow. It needs no undoing.</summary>
    public NewEntry Prepare(string name, bool wantsSerial, FatNode? leaving = null)
    {
        // Another file's alias must not be this name, or other systems would open that file by it.
        if (
            byAlias.GetValueOrDefault(name) is { } other
            && other != leaving
            && !other.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        )
        {
            Add(
                other,
                Prepare(
                    other.Entry.LongName ?? throw VolumeException.At(other, Refusal.Exists, "has that name under DOS"),
                    other.HasSerialSlot
                )
            );
        }

        bool IsFree(byte[] shortName) =>
            ShortName.Decode(shortName) is var alias
            && !byAlias.ContainsKey(alias)
            && (!byName.ContainsKey(alias) || alias.Equals(name, StringComparison.OrdinalIgnoreCase));
        var exact = ShortName.Exact(name, volume.Options.Names) is { } it && IsFree(it.Name) ? it : default;
        var shortName = exact.Name ?? (ShortName.Fitting(name) is { } upper && IsFree(upper) ? upper : null);
        for (var basis = shortName is null ? ShortName.Basis(name) : default; shortName is null; )
        {
            shortName =
                ShortName.Numbered(
                    basis,
                    CollectionsMarshal.GetValueRefOrAddDefault(lastAliasNumbers, basis, out _)++ % 999_999 + 1
                )
                    is var next
                && IsFree(next)
                    ? next
                    : null;
        }

        var longSlots = exact.Name is null ? LongName.SlotsFor(name) : 0;
        var withSerial = wantsSerial ? FindRoom(longSlots + 2) : null;
        var first = withSerial
            ?? FindRoom(longSlots + 1)
            ?? throw VolumeException.At(
                owner,
                Refusal.NoSpace,
                Data.Clusters.Count == 0
                        ? $"is full: the root directory has {Data.Slots} slots, and a long name takes several. Use a subdirectory, or FAT32"
                    : Data.Slots >= DirectoryData.MaxSlots
                        ? "is full: a directory has 65,536 slots, and a long name takes several"
                    : "cannot grow: the volume is full"
            );
        return new NewEntry(
            new RawEntry(first, first + longSlots, longSlots > 0 ? name : null),
            name,
            shortName,
            exact.CaseFlags,
            withSerial is not null
        );
    }

    /// <summary>Gives the node this entry, in place of any that it has.</summary>
    public void Add(FatNode node, NewEntry it)
    {
        var (first, own, longName) = it.Entry;
        if (longName is not null)
        {
            LongName.Write(Changed().Change(first, own - first), longName, ShortName.Checksum(it.ShortName));
        }

        Move(node, own, it.ShortName, it.CaseFlags);
        (node.Name, node.Entry, node.HasSerialSlot, node.EntryEpoch) = (
            it.Name,
            it.Entry,
            it.HasSerialSlot,
            volume.Epoch
        );
        Index(node);
        node.Store();
    }

    /// <summary>Gives the node the very slot of a file that it replaces, so that a crash finds one of the two under the name.</summary>
    public void Replace(FatNode old, FatNode node)
    {
        Unindex(old);
        Move(node, old.Entry.Slot, Data[old.Entry.Slot].Name.ToArray(), Data[old.Entry.Slot].CaseFlags);
        if (old.HasSerialSlot && !node.HasSerialSlot)
        {
            Free(old.Entry.Slot + 1, 1);
        }

        (node.Name, node.Entry, node.EntryEpoch) = (old.Name, old.Entry, old.EntryEpoch);
        Index(node);
        node.Store();
    }

    public void Remove(FatNode node)
    {
        Unindex(node);
        var slots = (First: node.Entry.FirstSlot, Count: SlotsOf(node));
        if (node.EntryEpoch == volume.Epoch)
        {
            Free(slots.First, slots.Count);
        }
        else
        {
            // Until it is deleted, it must not name clusters that it got since the last sync: they may be another file's by then.
            Changed().Restore(node.Entry.Slot);
            dropped.Add(slots);
        }
    }

    /// <summary>Deletes the entries that were removed, and writes that.</summary>
    public void WriteRemovals()
    {
        dropped.ForEach(slots => Free(slots.First, slots.Count));
        dropped.Clear();
        Data.Write();
    }

    /// <summary>Points . and .. at where the directory and its parent now lie.</summary>
    public void UpdateDots()
    {
        foreach (var slot in Data.Entries().Select(entry => entry.Slot).Where(slot => Data[slot].Dots > 0).Take(2))
        {
            Changed()
                .Change(slot)
                .SetCluster(
                    volume.Layout,
                    Data[slot].Dots == 1 ? owner.FirstCluster : ((FatNode)owner.Parent!).ClusterAsParent
                );
        }
    }

    private static int SlotsOf(FatNode node) => node.Entry.Slot - node.Entry.FirstSlot + (node.HasSerialSlot ? 2 : 1);

    // What other systems keep in the entry, such as the hidden flag, goes along.
    private void Move(FatNode node, int to, byte[] shortName, byte caseFlags)
    {
        var slot = Changed().Change(to);
        slot.All.Clear();
        if (node.Parent is FatNode parent)
        {
            parent.Listing.Data[node.Entry.Slot].All.CopyTo(slot.All);
            parent.Listing.Remove(node);
        }

        shortName.CopyTo(slot.Name);
        (slot.CaseFlags, node.Parent) = (caseFlags, owner);
    }

    private void Index(FatNode node)
    {
        bySlot.Add(node.Entry.Slot, node);
        byName.TryAdd(node.Name, node);
        byAlias.TryAdd(ShortName.Decode(Data[node.Entry.Slot].Name), node);
        for (var slot = node.Entry.FirstSlot; slot < node.Entry.FirstSlot + SlotsOf(node); slot++)
        {
            isTaken[slot] = true;
        }
    }

    private void Unindex(FatNode node)
    {
        bySlot.Remove(node.Entry.Slot);
        byName.Remove(node.Name);
        byAlias.Remove(ShortName.Decode(Data[node.Entry.Slot].Name));
        node.Parent = null;
    }

    private void Free(int first, int count)
    {
        Changed().Delete(first, count);
        for (var slot = first; slot < first + count; slot++)
        {
            isTaken[slot] = false;
        }

        for (var length = 1; length < searchFrom.Length; length++)
        {
            searchFrom[length] = Math.Clamp(first - length + 1, 0, searchFrom[length]);
        }
    }

    private int? FindRoom(int count)
    {
        if (!isTidy)
        {
            Changed().ClearRemnants();
            isTidy = true;
        }

        for (var slot = searchFrom[count]; slot - searchFrom[count] < count; slot++)
        {
            if (slot == Data.Slots && !TryGrow())
            {
                return dropped.Count > 0 && volume.TrySyncForSpace() ? FindRoom(count) : null;
            }

            searchFrom[count] = isTaken[slot] ? slot + 1 : searchFrom[count];
        }

        return searchFrom[count];
    }

    // It does not sync for space: that would free slots behind the search.
    private bool TryGrow()
    {
        if (Data.Clusters.Count == 0 || Data.Slots >= DirectoryData.MaxSlots || volume.Image.Table.UsableClusters == 0)
        {
            return false;
        }

        Changed().Grow(owner.Chain.Grow());
        isTaken.Length = Data.Slots;
        return true;
    }
}
