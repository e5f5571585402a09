namespace StorageLab.DosFs;

/// <summary>The permission bits of a UNIX mode, and their usual combinations.</summary>
internal static class ModeBits
{
    public const int SetUserId = 0b100_000_000_000;
    public const int SetGroupId = 0b010_000_000_000;
    public const int Sticky = 0b001_000_000_000;

    public const int OwnerWrite = 0b010_000_000;
    public const int AllRead = 0b100_100_100;
    public const int AllReadWrite = 0b110_110_110;
    public const int AllReadExecute = 0b101_101_101;
    public const int AllReadWriteExecute = 0b111_111_111;

    /// <summary>The umask 022, which lets only the owner write.</summary>
    public const int DefaultUmask = 0b000_010_010;

    /// <summary>The mode 755, which a directory gets under the default umask.</summary>
    public const int DefaultDirectory = AllReadWriteExecute & ~DefaultUmask;
}
