namespace StorageLab.DosFs;

/// <summary>A mounted FAT or ISO 9660 file system.</summary>
public interface IVolume
{
    Node Root { get; }

    /// <summary>The name of the format, such as "FAT16" or "ISO 9660 with Rock Ridge".</summary>
    string Format { get; }

    string Label { get; }

    /// <summary>The size of a cluster or block.</summary>
    int UnitBytes { get; }

    long Bytes { get; }

    long FreeBytes { get; }

    /// <summary>
    /// Finds the node with an inode number, which may come from an earlier mount. Returns null if the node is gone.
    /// </summary>
    Node? Resolve(long number);
}
