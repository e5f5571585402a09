using System.Buffers;
using System.Runtime.InteropServices;
using StorageLab.Core;

namespace StorageLab.DosFs.Fat;

/// <summary>A long name lies in slots before its entry, the last part first. Each has its number, thirteen UTF-16 units, and the checksum of the short name.</summary>
public static partial class LongName
{
    public const int MaxCharacters = 255;

    internal const int ChecksumOffset = 13;
    internal const byte LastPart = 0x40;
    internal const int MaxSlots = 20;

    private const int SlotCharacters = 13;

    private static readonly SearchValues<char> Forbidden = SearchValues.Create([
        .. Enumerable.Range(0, 32).Select(code => (char)code),
        .. "\"*/:<>?\\|",
    ]);

    private static ReadOnlySpan<byte> Places => [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30];

    /// <summary>The nearest name that FAT can hold.</summary>
    public static string Nearest(string name) =>
        string.Concat(name.Take(MaxCharacters - 20).Select(c => Forbidden.Contains(c) ? '_' : c)) is var clean
        && clean is not [.., not ('.' or ' ')]
            ? $"{clean}_"
            : clean;

    /// <exception cref="VolumeException">FAT cannot hold the name, or other systems could not open it.</exception>
    internal static void Check(string name)
    {
        if (name.Length > MaxCharacters)
        {
            throw new VolumeException(
                Refusal.NameTooLong,
                $"The name {InputException.Quote(name)} is longer than FAT's {MaxCharacters} characters."
            );
        }

        if (name is not [.., not ('.' or ' ')] || name.AsSpan().ContainsAny(Forbidden))
        {
            throw new VolumeException(
                Refusal.Invalid,
                $"FAT cannot hold the name {InputException.Quote(name)}: it may not end in a dot or a space, or have a control character or any of \" * / : < > ? \\ |"
            );
        }
    }

    internal static int SlotsFor(string name) => (name.Length + SlotCharacters - 1) / SlotCharacters;

    internal static void Write(Span<byte> slots, string name, byte checksum)
    {
        slots.Clear();
        for (var (part, parts) = (1, SlotsFor(name)); part <= parts; part++)
        {
            var slot = new Slot(slots.Slice((parts - part) * Slot.Bytes, Slot.Bytes)) { Flags = EntryFlags.LongName };
            (slot.All[0], slot.All[ChecksumOffset]) = ((byte)(part | (part == parts ? LastPart : 0)), checksum);
            for (var place = 0; place < SlotCharacters; place++)
            {
                var index = ((part - 1) * SlotCharacters) + place;
                MemoryMarshal.Write(
                    slot.All[Places[place]..],
                    index < name.Length ? name[index]
                        : index == name.Length ? '\0'
                        : '\uFFFF'
                );
            }
        }
    }

    internal static string Read(ReadOnlySpan<byte> slots)
    {
        Span<char> name = stackalloc char[slots.Length / Slot.Bytes * SlotCharacters];
        for (var index = 0; index < name.Length; index++)
        {
            name[index] = MemoryMarshal.Read<char>(
                slots[(slots.Length - (((index / SlotCharacters) + 1) * Slot.Bytes) + Places[index % SlotCharacters])..]
            );
        }

        return new string(name.IndexOf('\0') is >= 0 and var end ? name[..end] : name);
    }
}
