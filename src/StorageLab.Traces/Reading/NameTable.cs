using System.Globalization;
using System.Text;
using System.Text.Unicode;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>Numbers names in order of first appearance. Looking up a known name allocates nothing.</summary>
internal sealed class NameTable(string what, int most)
{
    private readonly Dictionary<byte[], int>.AlternateLookup<ReadOnlySpan<byte>> indexes = new Dictionary<byte[], int>(
        new BytesComparer()
    ).GetAlternateLookup<ReadOnlySpan<byte>>();

    private readonly List<string> names = [];

    // The latest names, each in a slot picked by its length and last byte. It spares most lookups the full hash.
    private readonly (byte[]? Name, int Index)[] recent = new (byte[]?, int)[64];

    public IReadOnlyList<string> Names => names;

    /// <summary>A Linux device, as 8:16. A comma, as blkparse writes it, could not stand in a list of devices.</summary>
    public int IndexOf(long major, long minor)
    {
        Span<byte> name = stackalloc byte[48];
        Utf8.TryWrite(name, CultureInfo.InvariantCulture, $"{major}:{minor}", out var length);
        return IndexOf(name[..length]);
    }

    public int IndexOf(string name) => IndexOf(Encoding.UTF8.GetBytes(name));

    public int IndexOf(ReadOnlySpan<byte> name)
    {
        ref var slot = ref recent[(name.Length + (name.IsEmpty ? 0 : 5 * name[^1])) & 63];
        if (slot.Name is not null && name.SequenceEqual(slot.Name))
        {
            return slot.Index;
        }

        if (!indexes.TryGetValue(name, out slot.Name, out slot.Index))
        {
            if (names.Count == most)
            {
                throw new InputException(
                    $"The trace has more than {NumberText.Plain(most)} {what}, which is the limit. Check that its columns are read as they should be."
                );
            }

            slot = (name.ToArray(), names.Count);
            indexes.Dictionary.Add(slot.Name, slot.Index);
            names.Add(LineReader.Decode(name));
        }

        return slot.Index;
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
