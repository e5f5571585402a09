namespace StorageLab.Core.Packing;

/// <summary>Buffers a stream, and shows what comes next without consuming it.</summary>
internal sealed class PeekStream(Stream inner) : ForwardStream
{
    public const int PeekBytes = 512;

    private readonly byte[] held = new byte[1 << 14];
    private int start;
    private int end;

    /// <summary>Returns the next <see cref="PeekBytes"/> bytes, or fewer at the end of the stream.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        if (end - start < PeekBytes)
        {
            held.AsSpan(start..end).CopyTo(held);
            end -= start;
            start = 0;
            end += inner.ReadAtLeast(held.AsSpan(end), PeekBytes - end, throwOnEndOfStream: false);
        }

        return held.AsSpan(start, Math.Min(PeekBytes, end - start));
    }

    protected override int ReadSome(Span<byte> buffer)
    {
        if (start == end)
        {
            if (buffer.Length >= held.Length)
            {
                return inner.Read(buffer);
            }

            end = inner.Read(held);
            start = 0;
        }

        var count = Math.Min(buffer.Length, end - start);
        held.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }
}
