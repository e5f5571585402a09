using System.Buffers.Binary;

namespace StorageLab.DosFs.Fat;

[Flags]
internal enum EntryFlags : byte
{
    None = 0,
    ReadOnly = 0x01,
    Label = 0x08,

    /// <summary>Read-only, hidden, system and label at once, which DOS passes over.</summary>
    LongName = 0x0F,
    Directory = 0x10,
    Archive = 0x20,

    /// <summary>Marks an entry whose bytes 13 to 19 hold UNIX attributes.</summary>
    Unix = 0x40,
}

/// <summary>32 bytes of a directory.</summary>
internal readonly ref struct Slot(Span<byte> bytes)
{
    public const int Bytes = 32;
    public const byte EndMark = 0;
    public const byte DeletedMark = 0xE5;

    private readonly Span<byte> bytes = bytes;

    public Span<byte> All => bytes;

    public Span<byte> Name => bytes[..ShortName.Bytes];

    public bool IsLongName => ((int)Flags & 0x3F) == (int)EntryFlags.LongName;

    public bool IsLabel => (Flags & (EntryFlags.Label | EntryFlags.Directory)) == EntryFlags.Label;

    public bool IsDirectory => (Flags & EntryFlags.Directory) != 0;

    /// <summary>1 for the entry of the directory itself, 2 for that of its parent, and 0 for any other.</summary>
    public int Dots =>
        Name.SequenceEqual(".          "u8) ? 1
        : Name.SequenceEqual("..         "u8) ? 2
        : 0;

    public EntryFlags Flags
    {
        get => (EntryFlags)bytes[11];
        set => bytes[11] = (byte)value;
    }

    /// <summary>Which halves of the short name are shown in lower case.</summary>
    public ref byte CaseFlags => ref bytes[12];

    /// <summary>The times of creation and last access, or else UNIX attributes.</summary>
    public Span<byte> OtherTimes => bytes[13..20];

    /// <summary>Of the last change: the date in the high half, and the time in the low.</summary>
    public uint Stamp
    {
        get => BinaryPrimitives.ReadUInt32LittleEndian(bytes[22..]);
        set => BinaryPrimitives.WriteUInt32LittleEndian(bytes[22..], value);
    }

    public uint Size
    {
        get => BinaryPrimitives.ReadUInt32LittleEndian(bytes[28..]);
        set => BinaryPrimitives.WriteUInt32LittleEndian(bytes[28..], value);
    }

    /// <summary>Only FAT32 has the high word; OS/2 used those bytes otherwise.</summary>
    public uint Cluster(FatLayout layout) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[26..])
        | (layout.IsFat32 ? (uint)BinaryPrimitives.ReadUInt16LittleEndian(bytes[20..]) << 16 : 0);

    public void SetCluster(FatLayout layout, uint cluster)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(bytes[26..], (ushort)cluster);
        if (layout.IsFat32)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(bytes[20..], (ushort)(cluster >> 16));
        }
    }

    /// <summary>A dot entry never has a long name or UNIX attributes.</summary>
    public void MakeDots(int dots, FatLayout layout, uint cluster, uint stamp)
    {
        bytes.Clear();
        Name.Fill((byte)' ');
        Name[..dots].Fill((byte)'.');
        Flags = EntryFlags.Directory;
        Stamp = stamp;
        SetCluster(layout, cluster);
        MakePlain();
    }

    /// <summary>Drops the UNIX attributes. The entry was then made and last used when it was last changed.</summary>
    public void MakePlain()
    {
        Flags &= ~EntryFlags.Unix;
        bytes[13] = 0;
        bytes[22..26].CopyTo(bytes[14..]);
        bytes[24..26].CopyTo(bytes[18..]);
    }
}
