using System.Text;
using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Host;

namespace StorageLab.DosFs.Iso;

/// <summary>
/// The UNIX attributes of one directory record. They are in fields that follow the record's name, and go on in any
/// continuation areas that those lead to. A field has a signature of two letters, its length, a version and a body.
/// </summary>
internal sealed class RockRidge
{
    private const int MaxAreas = 64;
    private const int SignatureBytes = 2;
    private const int HeaderBytes = 4;

    // A number takes eight bytes, since it is stored in both byte orders.
    private const int NumberBytes = 8;

    // The flags of a TF field say which times follow, and in which form.
    private const byte HasCreatedTime = 0x01;
    private const byte HasModifiedTime = 0x02;
    private const byte HasLongTimes = 0x80;

    // A component of a link's target has flags and a length. The flags say that it goes on in the next component, or
    // that it is ".", ".." or the root.
    private const int ComponentHeaderBytes = 2;
    private const byte ComponentContinues = 0x01;
    private const byte CurrentComponent = 0x02;
    private const byte ParentComponent = 0x04;
    private const byte RootComponent = 0x08;

    private const int UnpackedSizeOffset = 4;

    private readonly IsoVolume volume;
    private readonly List<byte> name = [];
    private readonly List<byte> target = [];
    private bool targetNeedsSlash;

    public RockRidge(IsoVolume volume, ReadOnlySpan<byte> area)
    {
        this.volume = volume;
        for (var index = 0; !area.IsEmpty; index++)
        {
            area = ParseArea(area, mayContinue: index < MaxAreas);
        }
    }

    /// <summary>Whether the fields are Rock Ridge's. They may all belong to some other extension.</summary>
    public bool IsPresent { get; private set; }

    public string? Name => name.Count > 0 ? LineReader.Decode([.. name]) : null;

    public string? LinkTarget => target.Count > 0 ? LineReader.Decode([.. target]) : null;

    public UnixAttributes? Attributes { get; private set; }

    public (uint Major, uint Minor) Device { get; private set; }

    public DateTime? ModifiedUtc { get; private set; }

    /// <summary>If the record stands for a directory too deep for ISO 9660, the offset that it was moved to.</summary>
    public long? RelocatedTo { get; private set; }

    /// <summary>Whether the record is that of such a directory, in its new place.</summary>
    public bool IsRelocated { get; private set; }

    /// <summary>The true size of a file that zisofs has compressed.</summary>
    public long? UnpackedBytes { get; private set; }

    /// <summary>If the file is stored in a way that cannot be read, the words that describe it in a message.</summary>
    public string? UnsupportedStorage { get; private set; }

    /// <summary>
    /// Parses the SP field that starts the root's fields, and returns how many bytes come before the fields in every
    /// other record. Returns null if there is no such field, so that the volume has no extensions.
    /// </summary>
    public static int? ParseSkippedBytes(ReadOnlySpan<byte> rootFields) =>
        rootFields is [(byte)'S', (byte)'P', 7, _, 0xBE, 0xEF, var skipped, ..] ? skipped : null;

    private static uint ReadNumber(ReadOnlySpan<byte> body, int index) =>
        BitConverter.ToUInt32(body[(index * NumberBytes)..]);

    // Returns the continuation area that this one leads to, which is empty if there is none.
    private byte[] ParseArea(ReadOnlySpan<byte> area, bool mayContinue)
    {
        byte[] continuation = [];
        while (area.Length >= HeaderBytes)
        {
            var signature = Encoding.Latin1.GetString(area[..SignatureBytes]);
            var length = area[SignatureBytes];
            var isTerminator = signature == "ST";
            if (length < HeaderBytes || length > area.Length || isTerminator)
            {
                break;
            }

            var body = area[HeaderBytes..length];
            if (signature == "CE" && body.Length >= 3 * NumberBytes)
            {
                continuation = ReadContinuation(body, mayContinue);
            }

            ParseField(signature, body);
            area = area[length..];
        }

        return continuation;
    }

    private byte[] ReadContinuation(ReadOnlySpan<byte> body, bool mayContinue)
    {
        var block = ReadNumber(body, 0);
        var offset = ReadNumber(body, 1);
        var length = ReadNumber(body, 2);
        if (!mayContinue || length > IsoVolume.SectorBytes)
        {
            throw new VolumeException(
                Refusal.Damaged,
                "The ISO 9660 image is damaged: a record's continuation areas have no end."
            );
        }

        return volume.Device.Read(((long)block * volume.UnitBytes) + offset, (int)length);
    }

    // An unknown field is ignored, as are most that are too short. NM and SL start with a byte of flags.
    private void ParseField(string signature, ReadOnlySpan<byte> body)
    {
        IsPresent |= signature is "PX" or "RR" or "NM" or "TF";
        switch (signature)
        {
            case "PX" when body.Length >= 4 * NumberBytes:
                ParseAttributes(body);
                break;
            case "PN" when body.Length >= 2 * NumberBytes:
                ParseDevice(body);
                break;
            case "NM" when !body.IsEmpty:
                name.AddRange(body[1..]);
                break;
            case "SL" when !body.IsEmpty:
                ParseLinkComponents(body[1..]);
                break;
            case "TF" when !body.IsEmpty:
                ParseTimes(flags: body[0], stamps: body[1..]);
                break;
            case "CL" when body.Length >= NumberBytes:
                RelocatedTo = (long)ReadNumber(body, 0) * volume.UnitBytes;
                break;
            case "RE":
                IsRelocated = true;
                break;
            case "ZF" when body.StartsWith("pz"u8) && body.Length >= UnpackedSizeOffset + sizeof(uint):
                UnpackedBytes = BitConverter.ToUInt32(body[UnpackedSizeOffset..]);
                break;
            case "ZF" or "Z2":
                UnsupportedStorage = "with zisofs2, or a compression other than zisofs";
                break;
            case "SF":
                UnsupportedStorage = "as a sparse file";
                break;
        }
    }

    // The number after the mode is the count of links, which is not used.
    private void ParseAttributes(ReadOnlySpan<byte> body)
    {
        var mode = (int)ReadNumber(body, 0);
        Attributes = UnixAttributes.FromMode(mode, owner: ReadNumber(body, 2), group: ReadNumber(body, 3));
    }

    private void ParseDevice(ReadOnlySpan<byte> body)
    {
        var high = ReadNumber(body, 0);
        var low = ReadNumber(body, 1);

        // Most writers put a whole device number in the low word.
        var isWholeNumber = high == 0 && low > byte.MaxValue;
        Device = isWholeNumber ? DeviceNumber.Split(low) : (high, low);
    }

    // The time of the last change comes after that of creation, if the field has that.
    private void ParseTimes(byte flags, ReadOnlySpan<byte> stamps)
    {
        var stampBytes = (flags & HasLongTimes) != 0 ? IsoTime.LongBytes : IsoTime.ShortBytes;
        var start = (flags & HasCreatedTime) != 0 ? stampBytes : 0;
        if ((flags & HasModifiedTime) != 0 && stamps.Length >= start + stampBytes)
        {
            ModifiedUtc = IsoTime.Decode(stamps.Slice(start, stampBytes));
        }
    }

    private void ParseLinkComponents(ReadOnlySpan<byte> components)
    {
        while (components is [var flags, var length, ..] && ComponentHeaderBytes + length <= components.Length)
        {
            AppendToTarget(flags, components.Slice(ComponentHeaderBytes, length));
            components = components[(ComponentHeaderBytes + length)..];
        }
    }

    private void AppendToTarget(byte flags, ReadOnlySpan<byte> text)
    {
        if (targetNeedsSlash && target is not [.., (byte)'/'])
        {
            target.Add((byte)'/');
        }

        var component = (flags & (CurrentComponent | ParentComponent | RootComponent)) switch
        {
            CurrentComponent => "."u8,
            ParentComponent => ".."u8,
            RootComponent => "/"u8,
            _ => text,
        };
        target.AddRange(component);
        targetNeedsSlash = (flags & (ComponentContinues | RootComponent)) == 0;
    }
}
