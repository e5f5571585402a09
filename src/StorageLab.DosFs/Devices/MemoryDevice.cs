namespace StorageLab.DosFs.Devices;

/// <summary>An image in memory. Pages that have only ever held zeros take no room.</summary>
public sealed class MemoryDevice(long length) : IBlockDevice
{
    private const int PageBytes = 4096;

    private readonly Dictionary<long, byte[]> pages = [];

    public long Length => length;

    public void Read(long offset, Span<byte> buffer)
    {
        BlockDevices.CheckRange(this, offset, buffer.Length);
        buffer.Clear();
        while (!buffer.IsEmpty)
        {
            var (index, within) = Math.DivRem(offset, PageBytes);
            var count = (int)Math.Min(buffer.Length, PageBytes - within);
            if (pages.TryGetValue(index, out var page))
            {
                page.AsSpan((int)within, count).CopyTo(buffer);
            }

            buffer = buffer[count..];
            offset += count;
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        BlockDevices.CheckRange(this, offset, data.Length);
        while (!data.IsEmpty)
        {
            var (index, within) = Math.DivRem(offset, PageBytes);
            var count = (int)Math.Min(data.Length, PageBytes - within);
            WriteToPage(index, (int)within, data[..count]);
            data = data[count..];
            offset += count;
        }
    }

    public void Flush() { }

    public MemoryDevice Copy()
    {
        var copy = new MemoryDevice(length);
        foreach (var (index, page) in pages)
        {
            copy.pages[index] = [.. page];
        }

        return copy;
    }

    private void WriteToPage(long index, int within, ReadOnlySpan<byte> data)
    {
        if (!pages.TryGetValue(index, out var page))
        {
            if (!data.ContainsAnyExcept((byte)0))
            {
                return;
            }

            page = new byte[PageBytes];
            pages[index] = page;
        }

        data.CopyTo(page.AsSpan(within));
    }
}
