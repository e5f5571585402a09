using System.Text;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Iso;

/// <summary>An entry of an ISO 9660 directory. What Rock Ridge says about it overrides what its record says.</summary>
internal sealed class IsoNode : Node
{
    private readonly IsoVolume volume;

    // These records say where the content lies.
    private readonly List<IsoRecord> extents;
    private readonly RockRidge? extensions;
    private IsoDirectory? listing;
    private Dictionary<string, Node>? byName;
    private Zisofs? unpacker;

    /// <summary>Creates a node from its records. A file of several extents has a record for each.</summary>
    public IsoNode(IsoVolume volume, IsoNode? parent, List<IsoRecord> records, RockRidge? extensions)
    {
        this.volume = volume;
        this.extensions = extensions;
        extents = extensions?.RelocatedTo is { } offset ? [volume.ReadFirstRecord(offset)] : records;

        var record = records[0];
        var isRoot = parent is null;
        Parent = parent;
        Name = isRoot ? "" : MakeSafe(extensions?.Name ?? record.DecodeName(volume.IsJoliet));
        Number = isRoot ? RootNumber : record.Position;
        Attributes = ChooseAttributes(extensions, isDirectory: isRoot || extents[0].IsDirectory);
        Size = Kind switch
        {
            NodeKind.File => extensions?.UnpackedBytes ?? extents.Sum(extent => extent.Bytes),
            NodeKind.Link => Encoding.UTF8.GetByteCount(extensions?.LinkTarget ?? ""),
            _ => 0,
        };
        ModifiedUtc = extensions?.ModifiedUtc ?? record.RecordedUtc;
        volume.Register(this);
    }

    public override UnixAttributes Attributes { get; }

    public override bool HasOwnAttributes => extensions?.Attributes is not null;

    public IsoDirectory Listing
    {
        get
        {
            if (Kind != NodeKind.Directory)
            {
                throw VolumeException.At(this, Refusal.NotADirectory, "is not a directory");
            }

            listing ??= new IsoDirectory(volume, this, extents[0]);
            return listing;
        }
    }

    public override IReadOnlyList<Node> Children => Listing.Children;

    public override (uint Major, uint Minor) Device => extensions?.Device ?? default;

    public override IEnumerable<(long Offset, long Bytes)> Extents =>
        extents
            .Where(extent => extent.Bytes > 0)
            .Select(extent => (extent.Start, FatLayout.RoundUp(extent.Bytes, volume.UnitBytes)));

    public override string LinkTarget
    {
        get
        {
            var target = extensions?.LinkTarget;
            if (target is null || Size > MaxLinkBytes || target.Contains('\0', StringComparison.Ordinal))
            {
                throw VolumeException.At(this, Refusal.Damaged, "is a link with a damaged target");
            }

            return target;
        }
    }

    /// <summary>Only Rock Ridge tells case apart. Without it, an exact match is still preferred.</summary>
    public override Node? Find(string name)
    {
        var comparer = volume.HasRockRidge ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        byName ??= Children.DistinctBy(child => child.Name, comparer).ToDictionary(child => child.Name, comparer);
        var found = byName.GetValueOrDefault(name);
        if (found is null || found.Name == name)
        {
            return found;
        }

        return Children.FirstOrDefault(child => child.Name == name) ?? found;
    }

    public override int Read(long offset, Span<byte> buffer)
    {
        CheckReadable();
        var contentBytes = Kind == NodeKind.File ? Size : 0;
        buffer = buffer[..(int)Math.Clamp(contentBytes - offset, 0, buffer.Length)];
        if (extensions?.UnpackedBytes is not null && !buffer.IsEmpty)
        {
            unpacker ??= new Zisofs(this);
            unpacker.Read(offset, buffer);
            return buffer.Length;
        }

        ReadStored(offset, buffer);
        if (offset == 0 && extensions is null && buffer.StartsWith(Zisofs.Magic))
        {
            const string Problem = "is compressed with zisofs, and the image has no Rock Ridge to give its size";
            throw VolumeException.At(this, Refusal.Damaged, Problem);
        }

        return buffer.Length;
    }

    /// <summary>Fills the buffer with the file's bytes as they are stored, without unpacking them.</summary>
    public void ReadStored(long offset, Span<byte> buffer)
    {
        foreach (var extent in extents)
        {
            var count = (int)Math.Clamp(extent.Bytes - offset, 0, buffer.Length);
            if (count > 0)
            {
                volume.Device.Read(extent.Start + offset, buffer[..count]);
            }

            buffer = buffer[count..];
            offset = Math.Max(0, offset - extent.Bytes);
        }

        if (!buffer.IsEmpty)
        {
            throw VolumeException.At(this, Refusal.Damaged, "is damaged: its compressed data is cut short");
        }
    }

    private static string MakeSafe(string name)
    {
        var clean = name.Replace('/', '_').Replace('\0', '_');
        return IsSafeName(clean) ? clean : $"_{clean}";
    }

    // The record alone decides whether a node is a directory, whatever Rock Ridge says.
    private static UnixAttributes ChooseAttributes(RockRidge? extensions, bool isDirectory)
    {
        var plainKind = extensions?.LinkTarget is null ? NodeKind.File : NodeKind.Link;
        var attributes = extensions?.Attributes ?? new UnixAttributes(plainKind, ModeBits.AllReadExecute);
        if (isDirectory)
        {
            return attributes with { Kind = NodeKind.Directory };
        }

        return attributes.Kind == NodeKind.Directory ? attributes with { Kind = NodeKind.File } : attributes;
    }

    private void CheckReadable()
    {
        if (Kind == NodeKind.Directory)
        {
            throw VolumeException.At(this, Refusal.IsADirectory, "is a directory");
        }

        var storage = extensions?.UnsupportedStorage;
        if (storage is null && extents.Exists(extent => extent.IsInterleaved))
        {
            storage = "interleaved";
        }

        if (storage is not null)
        {
            throw VolumeException.At(this, Refusal.Damaged, $"is stored {storage}, which is not read");
        }
    }
}
