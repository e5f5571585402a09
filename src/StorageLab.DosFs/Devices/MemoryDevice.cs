namespace StorageLab.DosFs.Devices;

/// <summary>An image in memory. Zeros take no room.</summary>
public sealed class MemoryDevice(long length) : IBlockDevice
{
    private const int PageBytes = 4096;

    private readonly Dictionary<long, byte[]> pages = [];

    public long Length => length;

    public void Read(long offset, Span<byte> buffer)
    {
        BlockDevices.Check(this, offset, buffer.Length);
        buffer.Clear();
        foreach (var (page, within, from, count) in Pieces(offset, buffer.Length))
        {
            (pages.TryGetValue(page, out var bytes) ? bytes.AsSpan(within, count) : []).CopyTo(buffer[from..]);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        BlockDevices.Check(this, offset, data.Length);
        foreach (var (page, within, from, count) in Pieces(offset, data.Length))
        {
            if (pages.TryGetValue(page, out var bytes) || data.Slice(from, count).ContainsAnyExcept((byte)0))
            {
                data.Slice(from, count).CopyTo((bytes ?? (pages[page] = new byte[PageBytes])).AsSpan(within));
            }
        }
    }

    public void Flush() { }

    public MemoryDevice Copy()
    {
        var copy = new MemoryDevice(length);
        foreach (var (page, bytes) in pages)
        {
            copy.pages[page] = [.. bytes];
        }

        return copy;
    }

    private static IEnumerable<(long Page, int Within, int From, int Count)> Pieces(long offset, int bytes)
    {
        for (int from = 0, count; from < bytes; from += count)
        {
            var (page, within) = Math.DivRem(offset + from, PageBytes);
            count = (int)Math.Min(bytes - from, PageBytes - within);
            yield return (page, (int)within, from, count);
        }
    }
}
