using StorageLab.DosFs.Host;

namespace StorageLab.DosFs.Fuse;

/// <summary>
/// A view of Linux's struct stat, whose layout differs between x64 and Arm64. Two fields that have 64 bits on x64 and
/// 32 on Arm64 are written as 32 bits, so the memory must start as zeros.
/// </summary>
internal readonly unsafe ref struct Stat(byte* start)
{
    public static int Bytes => LibFuse.IsArm ? 128 : 144;

    public ref long Inode => ref At<long>(8);

    public ref int Mode => ref At<int>(LibFuse.IsArm ? 16 : 24);

    public ref int Links => ref At<int>(LibFuse.IsArm ? 20 : 16);

    public ref uint Owner => ref At<uint>(LibFuse.IsArm ? 24 : 28);

    public ref uint Group => ref At<uint>(LibFuse.IsArm ? 28 : 32);

    /// <summary>The number of the device that the node stands for, if it is one.</summary>
    public ref ulong Device => ref At<ulong>(LibFuse.IsArm ? 32 : 40);

    public ref long Size => ref At<long>(48);

    public ref int PreferredRequestBytes => ref At<int>(56);

    /// <summary>The space that the node takes, in units of 512 bytes.</summary>
    public ref long Sectors => ref At<long>(64);

    public ref UnixTime Accessed => ref At<UnixTime>(72);

    public ref UnixTime Modified => ref At<UnixTime>(88);

    public ref UnixTime StatusChanged => ref At<UnixTime>(104);

    private ref T At<T>(int offset)
        where T : unmanaged => ref *(T*)(start + offset);
}

/// <summary>A view of libfuse's struct fuse_entry_param, with which a name is answered.</summary>
internal readonly unsafe ref struct EntryReply(byte* start)
{
    private const int AttributesOffset = 16;

    public ref long Inode => ref *(long*)start;

    public Stat Attributes => new(start + AttributesOffset);

    /// <summary>How long the kernel may cache the attributes.</summary>
    public ref double AttributesValidSeconds => ref *(double*)(start + AttributesOffset + Stat.Bytes);

    /// <summary>How long the kernel may cache the name.</summary>
    public ref double NameValidSeconds => ref *(double*)(start + AttributesOffset + Stat.Bytes + sizeof(double));
}
