namespace StorageLab.DosFs;

/// <summary>The UNIX file types. Volumes store these values, so their order must not change.</summary>
public enum NodeKind
{
    File,
    Directory,
    Link,
    CharacterDevice,
    BlockDevice,
    Pipe,
    Socket,
}
