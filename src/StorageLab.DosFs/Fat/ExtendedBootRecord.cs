using System.Buffers.Binary;
using System.Text;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// A view of the boot sector's fields that follow the layout: the drive number, the dirty flag, a signature, the serial
/// number, the label and the name of the format. An old boot sector lacks some or all of them.
/// </summary>
internal readonly ref struct ExtendedBootRecord(byte[] boot, FatLayout layout)
{
    public const int Bytes = 26;

    private const int DriveOffset = 0;
    private const int FlagsOffset = 1;
    private const int SignatureOffset = 2;
    private const int SerialNumberOffset = 3;
    private const int LabelOffset = 7;
    private const int FormatOffset = 18;

    private const byte FloppyDrive = 0;
    private const byte HardDrive = 0x80;
    private const byte DirtyFlag = 0x01;
    private const byte SignatureWithoutLabel = 0x28;
    private const byte SignatureWithLabel = 0x29;

    private readonly Span<byte> bytes = boot.AsSpan(OffsetIn(layout), Bytes);

    /// <summary>The label of a volume that has none.</summary>
    public static ReadOnlySpan<byte> NoLabel => "NO NAME    "u8;

    public bool IsDirty => IsPresent && (bytes[FlagsOffset] & DirtyFlag) != 0;

    /// <summary>The label's bytes, which are empty in a boot sector too old to have a label.</summary>
    public Span<byte> Label =>
        bytes[SignatureOffset] == SignatureWithLabel ? bytes.Slice(LabelOffset, ShortName.Bytes) : [];

    private bool IsPresent => bytes[SignatureOffset] is SignatureWithLabel or SignatureWithoutLabel;

    public static int OffsetIn(FatLayout layout) => layout.IsFat32 ? 64 : 36;

    /// <summary>Sets or clears the dirty flag, if the boot sector has one.</summary>
    public void SetDirty(bool isDirty)
    {
        if (IsPresent)
        {
            var flags = bytes[FlagsOffset];
            bytes[FlagsOffset] = (byte)(isDirty ? flags | DirtyFlag : flags & ~DirtyFlag);
        }
    }

    /// <summary>Fills in the fields for a new volume.</summary>
    public void Initialize(uint serialNumber, ReadOnlySpan<byte> label)
    {
        bytes[DriveOffset] = layout.Media == FatLayout.FloppyMedia ? FloppyDrive : HardDrive;
        bytes[SignatureOffset] = SignatureWithLabel;
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[SerialNumberOffset..], serialNumber);
        label.CopyTo(Label);
        Encoding.ASCII.GetBytes($"FAT{layout.Bits}   ", bytes[FormatOffset..]);
    }
}
