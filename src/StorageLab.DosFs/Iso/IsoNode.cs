using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Iso;

internal sealed class IsoNode : Node
{
    private readonly IsoVolume volume;
    private readonly List<IsoRecord> records;
    private readonly RockRidge? extensions;
    private List<Node>? children;
    private Dictionary<string, Node>? byName;
    private Zisofs? unpacker;
    private bool holdsMoved;

    /// <summary>A file of several extents has a record for each.</summary>
    public IsoNode(IsoVolume volume, IsoNode? parent, List<IsoRecord> records, RockRidge? extensions)
    {
        this.volume = volume;
        this.extensions = extensions;
        Parent = parent;
        this.records = extensions?.MovedTo is { } moved ? [volume.FirstRecordAt(moved)] : records;
        var name = (extensions?.Name ?? records[0].Name(volume.IsJoliet)).Replace('/', '_').Replace('\0', '_');
        (Name, Number) = parent is null
            ? ("", RootNumber)
            : (IsSafeName(name) ? name : $"_{name}", records[0].Position);
        var isDirectory = this.records[0].IsDirectory || parent is null;
        var own = extensions?.Attributes
            ?? new(extensions?.LinkTarget is null ? NodeKind.File : NodeKind.Link, 0b101_101_101);
        Attributes = own with
        {
            Kind =
                isDirectory ? NodeKind.Directory
                : own.Kind == NodeKind.Directory ? NodeKind.File
                : own.Kind,
        };
        Size =
            Kind == NodeKind.File ? extensions?.UnpackedBytes ?? StoredBytes
            : Kind == NodeKind.Link ? System.Text.Encoding.UTF8.GetByteCount(extensions?.LinkTarget ?? "")
            : 0;
        ModifiedUtc = extensions?.ModifiedUtc ?? records[0].RecordedUtc;
        volume.Register(this);
    }

    public override UnixAttributes Attributes { get; }

    public override bool HasOwnAttributes => extensions?.Attributes is not null;

    public override IReadOnlyList<Node> Children =>
        children ??=
            Kind == NodeKind.Directory
                ? ReadChildren()
                : throw VolumeException.At(this, Refusal.NotADirectory, "is not a directory");

    public override (uint Major, uint Minor) Device => extensions?.Device ?? default;

    public override IEnumerable<(long Offset, long Bytes)> Extents =>
        records
            .Where(record => record.Bytes > 0)
            .Select(record => (record.Start, FatLayout.RoundUp(record.Bytes, volume.UnitBytes)));

    public override string LinkTarget =>
        extensions?.LinkTarget is { } target && Size <= MaxLinkBytes && !target.Contains('\0', StringComparison.Ordinal)
            ? target
            : throw VolumeException.At(this, Refusal.Damaged, "is a link with a damaged target");

    private long StoredBytes => records.Sum(record => record.Bytes);

    /// <summary>Only Rock Ridge tells case apart.</summary>
    public override Node? Find(string name)
    {
        var comparer = volume.RockRidgeOffset is null ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        byName ??= Children.DistinctBy(child => child.Name, comparer).ToDictionary(child => child.Name, comparer);
        return byName.GetValueOrDefault(name) is { } found && found.Name != name
            ? Children.FirstOrDefault(child => child.Name == name, found)
            : byName.GetValueOrDefault(name);
    }

    public override int Read(long offset, Span<byte> buffer)
    {
        if (
            Kind == NodeKind.Directory
            || (extensions?.Unreadable ?? (records.Exists(record => record.IsInterleaved) ? "interleaved" : null))
                is not null
        )
        {
            throw Kind == NodeKind.Directory
                ? VolumeException.At(this, Refusal.IsADirectory, "is a directory")
                : VolumeException.At(
                    this,
                    Refusal.Damaged,
                    $"is stored {extensions?.Unreadable ?? "interleaved"}, which is not read"
                );
        }

        buffer = buffer[..(int)Math.Clamp((Kind == NodeKind.File ? Size : 0) - offset, 0, buffer.Length)];
        if (extensions?.UnpackedBytes is not null && !buffer.IsEmpty)
        {
            (unpacker ??= new Zisofs(this, ReadStored)).Read(offset, buffer);
            return buffer.Length;
        }

        ReadStored(offset, buffer);
        return offset == 0 && extensions is null && buffer.StartsWith(Zisofs.Magic)
            ? throw VolumeException.At(
                this,
                Refusal.Damaged,
                "is compressed with zisofs, and the image has no Rock Ridge to give its size"
            )
            : buffer.Length;
    }

    private void ReadStored(long offset, Span<byte> buffer)
    {
        foreach (var record in records)
        {
            var count = (int)Math.Clamp(record.Bytes - offset, 0, buffer.Length);
            if (count > 0)
            {
                volume.Device.Read(record.Start + offset, buffer[..count]);
            }

            buffer = buffer[count..];
            offset = Math.Max(0, offset - record.Bytes);
        }

        if (!buffer.IsEmpty)
        {
            throw VolumeException.At(this, Refusal.Damaged, "is damaged: its compressed data is cut short");
        }
    }

    private List<Node> ReadChildren()
    {
        var found = new List<Node>();
        var parts = new List<IsoRecord>();
        foreach (var record in ReadRecords().Where(record => !record.IsDots && !record.IsAssociated))
        {
            parts.Add(
                parts.Count == 0 || parts[0].Identifier.SequenceEqual(record.Identifier) ? record : throw Damaged()
            );
            if (!record.HasMoreExtents)
            {
                var own = volume.RockRidgeOffset is { } skipped
                    ? new RockRidge(volume, parts[0].SystemUse[Math.Min(skipped, parts[0].SystemUse.Length)..])
                    : null;
                holdsMoved |= own?.IsMoved == true;
                found.AddRange(own?.IsMoved == true ? [] : [new IsoNode(volume, this, parts, own)]);
                parts = [];
            }
        }

        // The folder that deep directories were moved to is no part of the tree, unless it holds something else.
        found.RemoveAll(child =>
            Parent is null
            && child is IsoNode { Kind: NodeKind.Directory, Name: "rr_moved" or ".rr_moved" or "RR_MOVED" } folder
            && folder.Children.Count == 0
            && folder.holdsMoved
        );
        return parts.Count == 0 ? found : throw Damaged();
    }

    // A record never crosses a sector, and a zero ends a sector's records.
    private IEnumerable<IsoRecord> ReadRecords()
    {
        BlockDevices.Check(volume.Device, records[0].Start, records[0].Bytes);
        for (
            var (at, end) = (records[0].Start, records[0].Start + records[0].Bytes);
            at < end;
            at += IsoVolume.SectorBytes - (at % IsoVolume.SectorBytes)
        )
        {
            var sector =
                volume.DirectorySectors.Add(at) && !Lineage.Skip(MaxDepth).Any()
                    ? volume.Device.Read(
                        at,
                        (int)Math.Min(end - at, IsoVolume.SectorBytes - (at % IsoVolume.SectorBytes))
                    )
                    : throw Damaged();
            for (var offset = 0; offset < sector.Length && sector[offset] != 0; offset += sector[offset])
            {
                yield return sector[offset] >= IsoRecord.MinBytes
                && offset + sector[offset] <= sector.Length
                && new IsoRecord(sector[offset..(offset + sector[offset])], at + offset, volume.UnitBytes)
                    is { IsWhole: true } record
                    ? record
                    : throw Damaged();
            }
        }
    }

    private VolumeException Damaged() =>
        VolumeException.At(
            this,
            Refusal.Damaged,
            "is a damaged directory: a record is malformed, or it overlaps another directory"
        );
}
