using StorageLab.DosFs.Devices;

namespace StorageLab.Tests.DosFs;

/// <summary>Records the place and the size of each write and each prefetch.</summary>
internal sealed class RecordingDevice(MemoryDevice inner) : IBlockDevice
{
    public List<(long Offset, int Bytes)> Writes { get; } = [];

    public List<(long Offset, int Bytes)> Prefetches { get; } = [];

    public long Length => inner.Length;

    public void Read(long offset, Span<byte> buffer) => inner.Read(offset, buffer);

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        Writes.Add((offset, data.Length));
        inner.Write(offset, data);
    }

    public void Flush() => inner.Flush();

    public void Prefetch(long offset, int bytes) => Prefetches.Add((offset, bytes));
}
