using System.Text;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Iso;

/// <summary>An ISO 9660 image, read-only. It shows the tree of Rock Ridge if there is one, or else that of Joliet, or else the plain one.</summary>
public sealed class IsoVolume : IVolume
{
    internal const int SectorBytes = 2048;

    private const int FirstDescriptor = 16;
    private const int MaxDescriptors = 100;
    private const int RootRecordOffset = 156;

    private readonly Dictionary<long, Node> byNumber = [];
    private bool isWhollyLoaded;

    /// <exception cref="VolumeException">It has no sound primary descriptor.</exception>
    public IsoVolume(IBlockDevice device)
    {
        Device = device;
        var descriptors = Enumerable
            .Range(FirstDescriptor, MaxDescriptors)
            .TakeWhile(sector => HasDescriptor(device, sector))
            .Select(sector => device.Read((long)sector * SectorBytes, SectorBytes))
            .TakeWhile(descriptor => descriptor[0] != 255)
            .ToList();
        var primary =
            descriptors.Find(descriptor => descriptor[0] == 1) is { } found
            && BitConverter.ToUInt16(found, 128) is 512 or 1024 or 2048
                ? found
                : throw new VolumeException(
                    Refusal.Damaged,
                    "The ISO 9660 image is damaged: it has no sound primary volume descriptor."
                );
        var joliet = descriptors.Find(descriptor =>
            descriptor[0] == 2
            && descriptor.AsSpan(88) is [(byte)'%', (byte)'/', (byte)'@' or (byte)'C' or (byte)'E', ..]
        );
        (UnitBytes, Label) = (
            BitConverter.ToUInt16(primary, 128),
            Encoding.Latin1.GetString(primary, 40, 32).TrimEnd(' ', '\0')
        );
        Bytes = (long)BitConverter.ToUInt32(primary, 80) * UnitBytes;
        IsoRecord RootOf(byte[] descriptor) =>
            new(descriptor[RootRecordOffset..(RootRecordOffset + IsoRecord.MinBytes)], 0, UnitBytes);

        // The root's own first record says whether there are extensions, and how many bytes come before them in every other.
        var first = FirstRecordAt(RootOf(primary).Start);
        if (
            first.SystemUse is [(byte)'S', (byte)'P', 7, _, 0xBE, 0xEF, var skipped, ..]
            && new RockRidge(this, first.SystemUse) is { IsPresent: true } extensions
        )
        {
            (RockRidgeOffset, Root) = (skipped, new IsoNode(this, null, [RootOf(primary)], extensions));
        }
        else
        {
            (IsJoliet, Root) = (joliet is not null, new IsoNode(this, null, [RootOf(joliet ?? primary)], null));
        }
    }

    public Node Root { get; }

    public string Format =>
        RockRidgeOffset is not null ? "ISO 9660 with Rock Ridge"
        : IsJoliet ? "ISO 9660 with Joliet"
        : "ISO 9660";

    public string Label { get; }

    public int UnitBytes { get; }

    public long Bytes { get; }

    public long FreeBytes => 0;

    internal IBlockDevice Device { get; }

    /// <summary>Null without Rock Ridge.</summary>
    internal int? RockRidgeOffset { get; }

    internal bool IsJoliet { get; }

    /// <summary>The sectors of the directories that have been read. None may be read twice, or a small image could hold an endless tree.</summary>
    internal HashSet<long> DirectorySectors { get; } = [];

    /// <summary>A node's number is the place of its record.</summary>
    public Node? Resolve(long number)
    {
        if (!byNumber.ContainsKey(number) && !isWhollyLoaded)
        {
            Root.LoadAll();
            isWhollyLoaded = true;
        }

        return byNumber.GetValueOrDefault(number);
    }

    internal static bool IsAt(IBlockDevice device) => HasDescriptor(device, FirstDescriptor);

    internal void Register(Node node) => byNumber[node.Number] = node;

    internal IsoRecord FirstRecordAt(long offset) =>
        Device.Read(offset, 1)[0] is >= IsoRecord.MinBytes and var length
            ? new IsoRecord(Device.Read(offset, length), offset, UnitBytes)
            : throw new VolumeException(
                Refusal.Damaged,
                $"The ISO 9660 image is damaged: there is no directory at byte {offset}."
            );

    private static bool HasDescriptor(IBlockDevice device, int sector) =>
        device.Length >= (sector + 1L) * SectorBytes
        && device.Read(((long)sector * SectorBytes) + 1, 5).AsSpan().SequenceEqual("CD001"u8);
}
