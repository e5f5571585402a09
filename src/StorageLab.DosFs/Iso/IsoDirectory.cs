using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Iso;

/// <summary>Reads the records of one directory, and makes the nodes that they stand for.</summary>
/// <param name="volume">The volume that holds the directory.</param>
/// <param name="owner">The directory's own node.</param>
/// <param name="extent">The record that says where the directory lies.</param>
internal sealed class IsoDirectory(IsoVolume volume, IsoNode owner, IsoRecord extent)
{
    private List<Node>? children;

    // Deep directories may have been moved here. They are shown where they belong, and not among the children.
    private bool holdsRelocated;

    /// <summary>The directory's entries, which are read on first use.</summary>
    public List<Node> Children => children ??= ReadChildren();

    // The folder that deep directories were moved to is no part of the tree, unless it holds something else.
    private static bool IsRelocationFolder(Node node)
    {
        if (node is not IsoNode { Kind: NodeKind.Directory, Name: "rr_moved" or ".rr_moved" or "RR_MOVED" } folder)
        {
            return false;
        }

        return folder.Listing.Children.Count == 0 && folder.Listing.holdsRelocated;
    }

    private List<Node> ReadChildren()
    {
        var found = new List<Node>();

        // A file of several extents has a record for each, and all have the same name.
        var parts = new List<IsoRecord>();
        foreach (var record in ReadRecords().Where(record => !record.IsDots && !record.IsAssociated))
        {
            if (parts.Count > 0 && !parts[0].Identifier.SequenceEqual(record.Identifier))
            {
                throw CreateDamageError();
            }

            parts.Add(record);
            if (!record.HasMoreExtents)
            {
                AddChild(found, parts);
                parts = [];
            }
        }

        if (owner.Parent is null)
        {
            found.RemoveAll(IsRelocationFolder);
        }

        if (parts.Count > 0)
        {
            throw CreateDamageError();
        }

        return found;
    }

    private void AddChild(List<Node> found, List<IsoRecord> records)
    {
        var extensions = ReadExtensions(records[0]);
        if (extensions is { IsRelocated: true })
        {
            holdsRelocated = true;
        }
        else
        {
            found.Add(new IsoNode(volume, owner, records, extensions));
        }
    }

    private RockRidge? ReadExtensions(IsoRecord record)
    {
        if (volume.RockRidgeOffset is not { } offset)
        {
            return null;
        }

        var area = record.SystemUse;
        return new RockRidge(volume, area[Math.Min(offset, area.Length)..]);
    }

    // A record starts with its length, and never crosses a sector. A length of zero ends a sector's records.
    private IEnumerable<IsoRecord> ReadRecords()
    {
        BlockDevices.CheckRange(volume.Device, extent.Start, extent.Bytes);
        var position = extent.Start;
        var end = extent.Start + extent.Bytes;
        while (position < end)
        {
            var sector = ReadSector(position, end);
            var offset = 0;
            while (offset < sector.Length && sector[offset] != 0)
            {
                yield return ParseRecord(sector.AsSpan(offset), position + offset);
                offset += sector[offset];
            }

            position += sector.Length;
        }
    }

    // Reads up to the end of the sector or of the directory, whichever comes first.
    private byte[] ReadSector(long position, long end)
    {
        var isUnread = volume.DirectorySectors.Add(position);
        if (!isUnread || owner.Depth >= Node.MaxDepth)
        {
            throw CreateDamageError();
        }

        var restOfSector = IsoVolume.SectorBytes - (position % IsoVolume.SectorBytes);
        return volume.Device.Read(position, (int)Math.Min(end - position, restOfSector));
    }

    private IsoRecord ParseRecord(ReadOnlySpan<byte> restOfSector, long position)
    {
        var length = restOfSector[0];
        if (length < IsoRecord.MinBytes || length > restOfSector.Length)
        {
            throw CreateDamageError();
        }

        var record = new IsoRecord(restOfSector[..length].ToArray(), position, volume.UnitBytes);
        if (!record.HasWholeName)
        {
            throw CreateDamageError();
        }

        return record;
    }

    private VolumeException CreateDamageError() =>
        VolumeException.At(
            owner,
            Refusal.Damaged,
            "is a damaged directory: a record is malformed, or it overlaps another directory"
        );
}
