using System.Runtime.InteropServices;
using System.Text;
using StorageLab.Core;

namespace StorageLab.DosFs.Fat;

/// <summary>Each operation is done whole, or throws a <see cref="VolumeException"/> before it changes a name or a byte.</summary>
public sealed partial class FatVolume
{
    public const long MaxFileBytes = uint.MaxValue;

    private static readonly byte[] Zeros = new byte[1 << 16];

    /// <summary>Makes a file, a directory, a pipe or a socket. Without extensions, only the owner's right to write is kept of the attributes.</summary>
    public Node Create(Node parent, string name, UnixAttributes attributes) =>
        Make(
            parent,
            name,
            attributes.Kind is NodeKind.Link
                ? throw new ArgumentException("A link needs a target.", nameof(attributes))
                : attributes,
            []
        );

    /// <summary>To other systems, a link is a file that holds its target.</summary>
    public Node CreateLink(Node parent, string name, string target, uint owner = 0, uint group = 0) =>
        Encoding.UTF8.GetBytes(target) is { Length: > 0 and <= Node.MaxLinkBytes } content
            ? Make(parent, name, new UnixAttributes(NodeKind.Link, 0b111_111_111, owner, group), content)
            : throw new VolumeException(
                Refusal.NameTooLong,
                $"The link {InputException.Quote(name)} needs a target of 1 to {Node.MaxLinkBytes} bytes."
            );

    /// <summary>To other systems, a device is a file that holds its two numbers.</summary>
    public Node CreateDevice(Node parent, string name, UnixAttributes attributes, uint major, uint minor) =>
        Make(parent, name, attributes, MemoryMarshal.AsBytes([major, minor]));

    /// <summary>Makes the plain directories of a path that are missing, and returns the last.</summary>
    public Node CreateDirectories(string path, UnixAttributes attributes) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(Root, (parent, name) => parent.FindPath(name) is { } found
                    ? found.Kind == NodeKind.Directory
                        ? found
                        : throw VolumeException.At(found, Refusal.NotADirectory, "is not a directory")
                    : Create(parent, name, attributes));

    /// <summary>FAT has no holes, so a gap before the offset is written as zeros.</summary>
    public void Write(Node file, long offset, ReadOnlySpan<byte> data)
    {
        if (!data.IsEmpty)
        {
            var it = Extended(file, offset + data.Length);
            FillWithZeros(it, offset);
            Cache.Write(it, offset, data);
            it.Touch();
        }
    }

    /// <summary>Without <paramref name="clears"/>, new bytes are whatever their clusters held: only for measuring space.</summary>
    public void SetLength(Node file, long bytes, bool clears = true)
    {
        var it = Extended(file, bytes);
        FillWithZeros(it, clears ? bytes : 0);
        it.Size = bytes;
        Cache.Trim(it);

        // The first cluster stays until the next sync, so that a file which is rewritten keeps its inode number.
        it.Chain.Shrink(Math.Max(1, Layout.ClustersFor(bytes)));
        if (bytes == 0)
        {
            emptied.Add(it);
        }

        it.Touch();
    }

    /// <summary>The kind stays as it is. The root has no entry, so its attributes last only as long as the mount.</summary>
    public void SetAttributes(Node node, UnixAttributes attributes)
    {
        var it = Writable(node);
        if (
            !Options.WritesExtensions
            && it.Stored is null
            && (attributes.Owner, attributes.Group) != (Options.Owner, Options.Group)
        )
        {
            throw VolumeException.At(it, Refusal.NotPermitted, "cannot have an owner of its own on plain FAT");
        }

        Apply(it, attributes with { Kind = it.Kind }, it.Name);
        it.Store();
    }

    public void SetModified(Node node, DateTime utc)
    {
        Writable(node).ModifiedUtc = utc;
        Own(node).Store();
    }

    /// <summary>A directory must be empty.</summary>
    public void Remove(Node node)
    {
        var it = Removable(node);
        var parent = (FatNode)it.Parent!;
        parent.Listing.Remove(it);
        parent.Touch();
        DiscardIfUnused(it);
    }

    /// <summary>As rename does, it replaces a file or an empty directory of just that name. One whose name differs in case is not replaced.</summary>
    public void Rename(Node node, Node newParent, string newName)
    {
        LongName.Check(newName);
        var it = Writable(node);
        var directory = Linked(newParent);
        var old = directory.Listing.Named(newName) is { } found && found != it ? found : null;
        if (it.Parent is not FatNode parent || directory.Lineage.Contains(it))
        {
            throw VolumeException.At(it, Refusal.Invalid, "cannot be moved into itself");
        }

        if (
            old is not null
            && (old.Name != newName || old.Kind == NodeKind.Directory != (it.Kind == NodeKind.Directory))
        )
        {
            throw old.Name != newName
                ? Taken(old, newName)
                : VolumeException.At(
                    old,
                    old.Kind == NodeKind.Directory ? Refusal.IsADirectory : Refusal.NotADirectory,
                    "cannot be replaced by something of another kind"
                );
        }

        var listing = it.Kind == NodeKind.Directory ? it.Listing : null;
        if (old is not null && Removable(old).Kind != NodeKind.Directory && (old.HasSerialSlot || !it.HasSerialSlot))
        {
            directory.Listing.Replace(old, it);
        }
        else if (it.Parent != directory || it.Name != newName)
        {
            TryHave(Layout.ClustersFor((LongName.MaxSlots + 2) * Slot.Bytes));
            var entry = directory.Listing.Prepare(newName, it.HasSerialSlot, leaving: old ?? it);
            if (old is not null)
            {
                directory.Listing.Remove(old);
            }

            directory.Listing.Add(it, entry);
        }

        listing?.UpdateDots();
        parent.Touch();
        directory.Touch();
        if (old is not null)
        {
            DiscardIfUnused(old);
        }
    }

    /// <summary>Gives a chain that nothing leads to a name.</summary>
    internal void Adopt(Node parent, string name, uint firstCluster, long bytes, bool isDirectory)
    {
        var node = FatNode.Found(this, firstCluster, bytes, isDirectory);
        Own(parent).Listing.Add(node, Own(parent).Listing.Prepare(name, wantsSerial: false));
        (isDirectory ? node.Listing : null)?.UpdateDots();
    }

    private static VolumeException Taken(FatNode existing, string name) =>
        VolumeException.At(
            existing,
            Refusal.Exists,
            existing.Name == name
                ? "exists"
                : $"exists, and FAT cannot tell {InputException.Quote(name)} from it: they differ only in case"
        );

    private FatNode Linked(Node directory) =>
        Writable(directory) is var it && (it.Parent is not null || it == root)
            ? it
            : throw VolumeException.At(it, Refusal.NotFound, "has been removed");

    private FatNode Removable(Node node)
    {
        // Its chain is read now, since damage must show before anything changes.
        var it = Linked(node);
        return it == root ? throw VolumeException.At(it, Refusal.Invalid, "is the root, and cannot be removed")
            : it.Chain is not null && it.Kind == NodeKind.Directory && it.Listing.Count > 0
                ? throw VolumeException.At(it, Refusal.NotEmpty, "is a directory that is not empty")
            : it;
    }

    private FatNode Make(Node parent, string name, UnixAttributes attributes, ReadOnlySpan<byte> content)
    {
        LongName.Check(name);
        var directory = Linked(parent);
        var isDirectory = attributes.Kind == NodeKind.Directory;
        if (directory.Listing.Named(name) is { } existing)
        {
            throw Taken(existing, name);
        }

        if (isDirectory && directory.Lineage.Skip(Node.MaxDepth - 1).Any())
        {
            throw VolumeException.At(
                directory,
                Refusal.NameTooLong,
                $"is {Node.MaxDepth} directories deep, which is the limit"
            );
        }

        var node = new FatNode(this, isDirectory) { ModifiedUtc = Options.Clock.GetUtcNow().UtcDateTime };
        Apply(node, attributes, name);

        // Any sync for space comes before the slots are chosen.
        var clusters = isDirectory ? 1 : Layout.ClustersFor(content.Length);
        TryHave(clusters + Layout.ClustersFor((LongName.MaxSlots + 2) * Slot.Bytes));
        var entry = directory.Listing.Prepare(name, Options is { WritesSerials: true, WritesExtensions: true });
        Need(clusters, name);
        while (node.Chain.Count < clusters)
        {
            node.Chain.Grow();
        }

        Register(node);
        directory.Listing.Add(node, entry);
        if (isDirectory)
        {
            node.StartListing();
            node.Listing.UpdateDots();
        }

        Cache.Write(node, 0, content);
        node.Store();
        directory.Touch();
        return node;
    }

    private void Apply(FatNode node, UnixAttributes attributes, string name)
    {
        var isStored = Options.WritesExtensions || node.Stored is not null;
        if (
            isStored
                ? Math.Max(attributes.Owner, attributes.Group) > UnixExtension.MaxId
                : attributes.Kind is not (NodeKind.File or NodeKind.Directory)
        )
        {
            throw isStored
                ? new VolumeException(
                    Refusal.Invalid,
                    $"{InputException.Quote(name)} would have owner {attributes.Owner} and group {attributes.Group}, and DosFs stores ids up to {UnixExtension.MaxId}."
                )
                : new VolumeException(
                    Refusal.NotPermitted,
                    $"{InputException.Quote(name)} is a link, device, pipe or socket, which plain FAT cannot hold."
                );
        }

        node.Stored = isStored
            ? attributes with
            {
                Permissions = attributes.Permissions & UnixAttributes.AllPermissions,
            }
            : null;
        node.IsWriteProtected =
            attributes.Kind == NodeKind.Directory
                ? node.IsWriteProtected
                : (attributes.Permissions & (isStored ? UnixAttributes.WriteBits : 0b010_000_000)) == 0;
    }

    // The file, with clusters for so many bytes.
    private FatNode Extended(Node file, long bytes)
    {
        var it = Writable(file);
        if (it.Kind != NodeKind.File || bytes is < 0 or > MaxFileBytes)
        {
            throw it.Kind == NodeKind.File
                ? VolumeException.At(it, Refusal.TooLarge, "would have 4 GiB or more, and a FAT file has less")
                : VolumeException.At(
                    it,
                    it.Kind == NodeKind.Directory ? Refusal.IsADirectory : Refusal.Invalid,
                    "is not a file"
                );
        }

        // A sync for space takes an emptied file's first cluster, so the need is worked out again.
        TryHave(Layout.ClustersFor(bytes) - it.Chain.Count);
        Need(Layout.ClustersFor(bytes) - it.Chain.Count, it.Name);
        while (it.Chain.Count < Layout.ClustersFor(bytes))
        {
            it.Chain.Grow();
        }

        return it;
    }

    private void FillWithZeros(FatNode file, long upTo)
    {
        while (file.Size < upTo)
        {
            Cache.Write(file, file.Size, Zeros.AsSpan(0, (int)Math.Min(Zeros.Length, upTo - file.Size)));
        }
    }
}
