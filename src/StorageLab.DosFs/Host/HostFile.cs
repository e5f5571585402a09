namespace StorageLab.DosFs.Host;

/// <summary>What the host says about one of its files.</summary>
/// <param name="Attributes">The file's type, permissions and ownership.</param>
/// <param name="ModifiedUtc">The time of its last change.</param>
/// <param name="Links">The number of hard links to it.</param>
/// <param name="Device">The major and minor number, if the file is a device.</param>
/// <param name="Volume">A number for the file system that holds the file.</param>
internal readonly record struct HostFile(
    UnixAttributes Attributes,
    long Bytes,
    DateTime ModifiedUtc,
    uint Links = 1,
    long Inode = 0,
    (uint Major, uint Minor) Device = default,
    long Volume = 0
)
{
    public NodeKind Kind => Attributes.Kind;
}
