using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Iso;

/// <summary>What the fields after a record's name say, and those of the continuation areas that they lead to.</summary>
internal sealed class RockRidge
{
    private const int MaxAreas = 64;

    private readonly List<byte> name = [];
    private readonly List<byte> target = [];
    private bool targetNeedsSlash;

    public RockRidge(IsoVolume volume, ReadOnlySpan<byte> area)
    {
        for (var areas = 0; !area.IsEmpty; areas++)
        {
            byte[] next = [];
            for (
                ;
                area is [var one, var two, >= 4 and var length, _, ..]
                    && length <= area.Length
                    && (one, two) != ('S', 'T');
                area = area[length..]
            )
            {
                var body = area[4..length].ToArray();
                if ((one, two) == ('C', 'E') && body.Length >= 24)
                {
                    next =
                        areas < MaxAreas && Number(body, 2) <= IsoVolume.SectorBytes
                            ? volume.Device.Read(
                                ((long)Number(body, 0) * volume.UnitBytes) + Number(body, 1),
                                (int)Number(body, 2)
                            )
                            : throw new VolumeException(
                                Refusal.Damaged,
                                "The ISO 9660 image is damaged: a record's continuation areas have no end."
                            );
                }

                Take($"{(char)one}{(char)two}", body, volume.UnitBytes);
            }

            area = next;
        }
    }

    /// <summary>False if the fields belong to some other extension.</summary>
    public bool IsPresent { get; private set; }

    public string? Name => name.Count > 0 ? LineReader.Decode([.. name]) : null;

    public string? LinkTarget => target.Count > 0 ? LineReader.Decode([.. target]) : null;

    public UnixAttributes? Attributes { get; private set; }

    public (uint Major, uint Minor) Device { get; private set; }

    public DateTime? ModifiedUtc { get; private set; }

    /// <summary>For a record that stands for a directory too deep for ISO 9660: where that was moved.</summary>
    public long? MovedTo { get; private set; }

    /// <summary>Whether this is such a directory, in its new place.</summary>
    public bool IsMoved { get; private set; }

    /// <summary>The true size of a file that zisofs has compressed.</summary>
    public long? UnpackedBytes { get; private set; }

    /// <summary>How the file is stored, if that is not read.</summary>
    public string? Unreadable { get; private set; }

    // Each number takes eight bytes, since it is stored both ways round.
    private static uint Number(byte[] body, int index) => BitConverter.ToUInt32(body, 8 * index);

    private void Take(string field, byte[] body, int unitBytes)
    {
        IsPresent |= field is "PX" or "RR" or "NM" or "TF";
        switch (field, body)
        {
            case ("PX", { Length: >= 32 }):
                Attributes = UnixAttributes.FromMode((int)Number(body, 0), Number(body, 2), Number(body, 3));
                break;
            case ("PN", { Length: >= 16 }):
                // Most writers put a whole device number in the low word.
                Device =
                    Number(body, 0) == 0 && Number(body, 1) > 0xFF
                        ? Host.HostFiles.SplitDevice(Number(body, 1))
                        : (Number(body, 0), Number(body, 1));
                break;
            case ("NM", [_, .. var part]):
                name.AddRange(part);
                break;
            case ("SL", [_, .. var components]):
                AddToTarget(components);
                break;
            case ("TF", [var flags, .. var stamps])
                when (flags & 2) != 0
                    && (flags >= 0x80 ? 17 : 7) is var size
                    && stamps.Length >= ((flags & 1) + 1) * size:
                ModifiedUtc = IsoRecord.Time(stamps.AsSpan((flags & 1) * size, size));
                break;
            case ("CL", { Length: >= 8 }):
                MovedTo = (long)Number(body, 0) * unitBytes;
                break;
            case ("RE", _):
                IsMoved = true;
                break;
            case ("ZF", [(byte)'p', (byte)'z', _, _, _, _, _, _, ..]):
                UnpackedBytes = BitConverter.ToUInt32(body, 4);
                break;
            case ("ZF" or "Z2" or "SF", _):
                Unreadable = field == "SF" ? "as a sparse file" : "with zisofs2, or a compression other than zisofs";
                break;
        }
    }

    // A component has flags and a length. The flags say that it goes on in the next one, or that it is ., .. or the root.
    private void AddToTarget(ReadOnlySpan<byte> components)
    {
        for (
            ;
            components is [var flags, var length, ..] && 2 + length <= components.Length;
            components = components[(2 + length)..]
        )
        {
            target.AddRange(targetNeedsSlash && target is not [.., (byte)'/'] ? "/"u8 : []);
            target.AddRange(
                (flags & 0x0E) switch
                {
                    2 => "."u8,
                    4 => ".."u8,
                    8 => "/"u8,
                    _ => components.Slice(2, length),
                }
            );
            targetNeedsSlash = (flags & 9) == 0;
        }
    }
}
