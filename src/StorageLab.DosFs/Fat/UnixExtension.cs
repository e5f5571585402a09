using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// How UNIX attributes lie on the disk. The paper's ten reserved bytes have since been given meanings, so kind, mode, owner, group and a check are one number, written in the mixed radix of
/// a valid creation time, creation date and access date. Every tool then sees sound stamps, and one that rewrites them loses the attributes and nothing else.
/// </summary>
internal static class UnixExtension
{
    public const uint MaxId = ushort.MaxValue;

    private const int Kinds = 7;
    private const int Checks = 127;
    private const int Dates = 128 * 12 * 28;
    private const int Times = 24 * 60 * 30;
    private const int Hundredths = 200;

    private static ReadOnlySpan<byte> SerialMark =>
        [
            Slot.DeletedMark,
            (byte)'D',
            (byte)'o',
            (byte)'s',
            (byte)'F',
            (byte)'s',
            (byte)'#',
            (byte)'1',
            0,
            0,
            0,
            (byte)EntryFlags.LongName,
            0,
        ];

    public static void Write(Slot entry, UnixAttributes attributes)
    {
        var value =
            ((((((long)attributes.Kind << 12) | (long)attributes.Permissions) << 16) | attributes.Owner) << 16)
            | attributes.Group;
        var (rest, hundredths) = Math.DivRem((value * Checks) + Check(value), Hundredths);
        (rest, var time) = Math.DivRem(rest, Times);
        var (accessed, created) = Math.DivRem(rest, Dates);
        static ushort Date(long number) =>
            (ushort)(((number / (12 * 28)) << 9) | (((number / 28 % 12) + 1) << 5) | ((number % 28) + 1));
        entry.OtherTimes[0] = (byte)hundredths;
        MemoryMarshal
            .AsBytes([
                (ushort)(((time / 1800) << 11) | ((time / 30 % 60) << 5) | (time % 30)),
                Date(created),
                Date(accessed),
            ])
            .CopyTo(entry.OtherTimes[1..]);
        entry.Flags |= EntryFlags.Unix;
    }

    /// <summary>Null for a plain entry, and for one whose stamps another tool has rewritten.</summary>
    public static UnixAttributes? Read(Slot entry)
    {
        static long Number(ushort date) => ((date >> 9) * 12 * 28) + ((((date >> 5) & 15) - 1) * 28) + (date & 31) - 1;
        var words = MemoryMarshal.Cast<byte, ushort>(entry.OtherTimes[1..]);
        var time = ((words[0] >> 11) * 1800) + (((words[0] >> 5) & 63) * 30) + (words[0] & 31);
        var value =
            ((((((Number(words[2]) * Dates) + Number(words[1])) * Times) + time) * Hundredths) + entry.OtherTimes[0])
            / Checks;
        if (!entry.Flags.HasFlag(EntryFlags.Unix) || value >> 44 is < 0 or >= Kinds)
        {
            return null;
        }

        // Written again, it must give the same bytes, check included.
        var attributes = new UnixAttributes(
            (NodeKind)(value >> 44),
            (int)(value >> 32) & UnixAttributes.AllPermissions,
            (ushort)(value >> 16),
            (ushort)value
        );
        var again = new Slot(stackalloc byte[Slot.Bytes]);
        Write(again, attributes);
        return
            again.OtherTimes.SequenceEqual(entry.OtherTimes)
            && attributes.Kind == NodeKind.Directory == entry.IsDirectory
            ? attributes
            : null;
    }

    /// <summary>
    /// A deleted slot right after an entry may hold its inode number and exact time. An empty file has no cluster to be numbered by, as in the paper, and no other tool looks there.
    /// </summary>
    public static void WriteSerial(Slot slot, Slot entry, long number, DateTime modifiedUtc)
    {
        slot.All.Clear();
        SerialMark.CopyTo(slot.All);
        slot.All[SerialMark.Length] = ShortName.Checksum(entry.Name);
        MemoryMarshal.AsBytes([number, modifiedUtc.Ticks]).CopyTo(slot.All[16..]);
    }

    public static (long Number, DateTime ModifiedUtc)? ReadSerial(Slot slot, Slot entry) =>
        slot.All.StartsWith(SerialMark)
        && slot.All[SerialMark.Length] == ShortName.Checksum(entry.Name)
        && MemoryMarshal.Cast<byte, long>(slot.All[16..]) is [>= FatNode.FirstSerial and var number, >= 0 and var ticks]
        && ticks <= DateTime.MaxValue.Ticks
            ? (number, new DateTime(ticks, DateTimeKind.Utc))
            : null;

    private static int Check(long value) => (int)((((ulong)value + 1) * 0x9E3779B97F4A7C15 >> 32) % Checks);
}
