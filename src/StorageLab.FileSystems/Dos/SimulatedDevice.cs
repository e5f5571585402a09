using StorageLab.DosFs.Devices;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Dos;

/// <summary>An image in memory that takes a simulated drive's time. It starts the drive. Reads are waited for, and writes are not.</summary>
internal sealed class SimulatedDevice(HostDisk queue, long bytes) : IBlockDevice
{
    private readonly MemoryDevice content = new(bytes);
    private readonly Dictionary<(long Offset, int Bytes), long> prefetched = [];

    public long Length => bytes;

    public void Read(long offset, Span<byte> buffer)
    {
        content.Read(offset, buffer);
        queue.Wait(
            prefetched.Remove((offset, buffer.Length), out var ticket)
                ? ticket
                : Start(offset, buffer.Length, isWrite: false)
        );
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        content.Write(offset, data);
        prefetched.Remove((offset, data.Length));
        Start(offset, data.Length, isWrite: true);
    }

    public void Flush() => queue.Flush();

    public void Prefetch(long offset, int bytes)
    {
        if (!prefetched.ContainsKey((offset, bytes)))
        {
            prefetched[(offset, bytes)] = Start(offset, bytes, isWrite: false);
        }
    }

    /// <summary>What was fetched ahead and never asked for is lost at an unmount.</summary>
    public void Forget() => prefetched.Clear();

    private long Start(long offset, int count, bool isWrite) =>
        queue.Geometry.SectorsCovering(offset, count) is var (first, sectors)
            ? queue.Start(first, sectors, isWrite)
            : 0;
}
