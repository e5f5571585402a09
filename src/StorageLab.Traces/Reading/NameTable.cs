using System.Globalization;
using System.Text;
using System.Text.Unicode;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>
/// Gives each name an index, in order of first appearance. Looking up a known name by its bytes allocates nothing.
/// </summary>
/// <param name="pluralNoun">What the names stand for, as messages call them.</param>
/// <param name="maxNames">The limit on the number of different names.</param>
internal sealed class NameTable(string pluralNoun, int maxNames)
{
    // The count must be a power of two, so that a mask picks the slot.
    private const int RecentSlots = 64;

    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> indexes = CreateLookup();
    private readonly List<string> names = [];

    // This cache holds the latest names, each in a slot picked by its length and last byte. It spares most lookups the
    // full hash.
    private readonly (byte[]? Name, int Index)[] recent = new (byte[]?, int)[RecentSlots];

    public IReadOnlyList<string> Names => names;

    /// <summary>
    /// Returns the index of a Linux device, whose name is written as 8:16. A comma, as blkparse writes it, could not
    /// stand in a list of devices.
    /// </summary>
    public int IndexOf(long major, long minor)
    {
        Span<byte> name = stackalloc byte[48];
        Utf8.TryWrite(name, CultureInfo.InvariantCulture, $"{major}:{minor}", out var length);
        return IndexOf(name[..length]);
    }

    public int IndexOf(string name) => IndexOf(Encoding.UTF8.GetBytes(name));

    public int IndexOf(ReadOnlySpan<byte> name)
    {
        var quickHash = name.IsEmpty ? 0 : name.Length + (5 * name[^1]);
        ref var slot = ref recent[quickHash & (RecentSlots - 1)];
        if (slot.Name is not null && name.SequenceEqual(slot.Name))
        {
            return slot.Index;
        }

        if (!indexes.TryGetValue(name, out slot.Name, out slot.Index))
        {
            slot = Add(name);
        }

        return slot.Index;
    }

    private static Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> CreateLookup() =>
        new Dictionary<byte[], int>(new BytesComparer()).GetAlternateLookup<ReadOnlySpan<byte>>();

    private (byte[] Name, int Index) Add(ReadOnlySpan<byte> name)
    {
        if (names.Count == maxNames)
        {
            throw new InputException(
                $"The trace has more than {NumberText.Plain(maxNames)} {pluralNoun}, which is the limit. "
                    + "Check that its columns are read as they should be."
            );
        }

        var key = name.ToArray();
        var index = names.Count;
        indexes.Dictionary.Add(key, index);
        names.Add(LineReader.Decode(name));
        return (key, index);
    }

    private sealed class BytesComparer
        : IEqualityComparer<byte[]>,
            IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();

        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }
    }
}
