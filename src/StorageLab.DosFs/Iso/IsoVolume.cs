using System.Text;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Iso;

/// <summary>
/// An ISO 9660 image, mounted read-only. It shows the tree of Rock Ridge if there is one, or else that of Joliet, or
/// else the plain one.
/// </summary>
public sealed class IsoVolume : IVolume
{
    internal const int SectorBytes = 2048;
    internal const int FirstDescriptorSector = 16;

    private const int MaxDescriptors = 100;

    // A volume descriptor starts with its type.
    private const byte PrimaryType = 1;
    private const byte SupplementaryType = 2;
    private const byte TerminatorType = 255;

    // A volume descriptor's other fields lie at fixed offsets.
    private const int SignatureOffset = 1;
    private const int LabelOffset = 40;
    private const int LabelBytes = 32;
    private const int BlocksOffset = 80;
    private const int EscapeSequencesOffset = 88;
    private const int BlockBytesOffset = 128;
    private const int RootRecordOffset = 156;

    private readonly Dictionary<long, Node> byNumber = [];
    private bool isWhollyLoaded;

    /// <exception cref="VolumeException">The image has no sound primary volume descriptor.</exception>
    public IsoVolume(IBlockDevice device)
    {
        Device = device;
        var descriptors = ReadDescriptors(device);
        var primary = descriptors.Find(descriptor => descriptor[0] == PrimaryType);
        if (primary is null || BitConverter.ToUInt16(primary, BlockBytesOffset) is not (512 or 1024 or 2048))
        {
            throw new VolumeException(
                Refusal.Damaged,
                "The ISO 9660 image is damaged: it has no sound primary volume descriptor."
            );
        }

        UnitBytes = BitConverter.ToUInt16(primary, BlockBytesOffset);
        Label = Encoding.Latin1.GetString(primary, LabelOffset, LabelBytes).TrimEnd(' ', '\0');
        Bytes = (long)BitConverter.ToUInt32(primary, BlocksOffset) * UnitBytes;

        // The root's own first record says whether there are extensions, and how many bytes come before them in every
        // other record.
        var rootRecord = GetRootRecord(primary);
        var rootFields = ReadFirstRecord(rootRecord.Start).SystemUse;
        var skippedBytes = RockRidge.ParseSkippedBytes(rootFields);
        var extensions = skippedBytes is null ? null : new RockRidge(this, rootFields);
        if (extensions is { IsPresent: true })
        {
            RockRidgeOffset = skippedBytes;
            Root = new IsoNode(this, parent: null, [rootRecord], extensions);
        }
        else
        {
            var joliet = descriptors.Find(IsJolietDescriptor);
            IsJoliet = joliet is not null;
            Root = new IsoNode(this, parent: null, [GetRootRecord(joliet ?? primary)], extensions: null);
        }
    }

    public Node Root { get; }

    public string Format
    {
        get
        {
            if (HasRockRidge)
            {
                return "ISO 9660 with Rock Ridge";
            }

            return IsJoliet ? "ISO 9660 with Joliet" : "ISO 9660";
        }
    }

    public string Label { get; }

    public int UnitBytes { get; }

    public long Bytes { get; }

    public long FreeBytes => 0;

    internal IBlockDevice Device { get; }

    /// <summary>Where Rock Ridge's fields start in a record's system use area, or null without Rock Ridge.</summary>
    internal int? RockRidgeOffset { get; }

    internal bool HasRockRidge => RockRidgeOffset is not null;

    internal bool IsJoliet { get; }

    /// <summary>
    /// The sectors of the directories that have been read. None may be read twice, or a small image could hold an
    /// endless tree.
    /// </summary>
    internal HashSet<long> DirectorySectors { get; } = [];

    private static ReadOnlySpan<byte> Signature => "CD001"u8;

    /// <inheritdoc/>
    /// <remarks>A node's number is the position of its directory record in the image.</remarks>
    public Node? Resolve(long number)
    {
        if (!byNumber.ContainsKey(number) && !isWhollyLoaded)
        {
            Root.LoadAll();
            isWhollyLoaded = true;
        }

        return byNumber.GetValueOrDefault(number);
    }

    /// <summary>Whether the device has a volume descriptor where ISO 9660 puts the first one.</summary>
    internal static bool IsAt(IBlockDevice device) => HasDescriptor(device, FirstDescriptorSector);

    internal void Register(Node node) => byNumber[node.Number] = node;

    /// <summary>Reads the first record of the directory at this offset, which describes that directory.</summary>
    internal IsoRecord ReadFirstRecord(long offset)
    {
        var length = Device.Read(offset, 1)[0];
        if (length < IsoRecord.MinBytes)
        {
            throw new VolumeException(
                Refusal.Damaged,
                $"The ISO 9660 image is damaged: there is no directory at byte {offset}."
            );
        }

        return new IsoRecord(Device.Read(offset, length), offset, UnitBytes);
    }

    private static List<byte[]> ReadDescriptors(IBlockDevice device)
    {
        var descriptors = new List<byte[]>();
        var end = FirstDescriptorSector + MaxDescriptors;
        for (var sector = FirstDescriptorSector; sector < end; sector++)
        {
            if (!HasDescriptor(device, sector))
            {
                break;
            }

            var descriptor = device.Read((long)sector * SectorBytes, SectorBytes);
            if (descriptor[0] == TerminatorType)
            {
                break;
            }

            descriptors.Add(descriptor);
        }

        return descriptors;
    }

    private static bool HasDescriptor(IBlockDevice device, int sector)
    {
        var start = (long)sector * SectorBytes;
        if (device.Length < start + SectorBytes)
        {
            return false;
        }

        return Signature.SequenceEqual(device.Read(start + SignatureOffset, Signature.Length));
    }

    // Joliet's descriptor names one of the three levels of UCS-2 as its character set.
    private static bool IsJolietDescriptor(byte[] descriptor)
    {
        var escapes = descriptor.AsSpan(EscapeSequencesOffset);
        var isUcs2 = escapes.StartsWith("%/@"u8) || escapes.StartsWith("%/C"u8) || escapes.StartsWith("%/E"u8);
        return descriptor[0] == SupplementaryType && isUcs2;
    }

    private IsoRecord GetRootRecord(byte[] descriptor) =>
        new(descriptor[RootRecordOffset..(RootRecordOffset + IsoRecord.MinBytes)], position: 0, UnitBytes);
}
