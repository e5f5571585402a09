using SharpCompress.Compressors.Xz;

namespace StorageLab.Core.Packing;

/// <summary>
/// Reads xz streams that follow one another, as in files that were joined. The library alone would silently stop after
/// the first.
/// </summary>
internal sealed class XzStreams(PeekStream packed) : ForwardStream
{
    private XZStream current = new(packed);

    protected override int ReadSome(Span<byte> buffer)
    {
        while (true)
        {
            var read = current.Read(buffer);
            if (read > 0)
            {
                return read;
            }

            // A stream may be followed by zeros as padding.
            while (packed.Peek() is [0, ..])
            {
                packed.ReadByte();
            }

            if (packed.Peek().IsEmpty)
            {
                return 0;
            }

            current = new XZStream(packed);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            current.Dispose();
        }

        base.Dispose(disposing);
    }
}
