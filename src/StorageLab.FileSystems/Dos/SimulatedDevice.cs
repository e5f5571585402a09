using StorageLab.DosFs.Devices;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Dos;

/// <summary>
/// An image in memory whose reads and writes take a simulated drive's time. It lies at the start of the drive. The host
/// waits for reads, but not for writes.
/// </summary>
internal sealed class SimulatedDevice(HostDisk queue, long bytes) : IBlockDevice
{
    private readonly MemoryDevice content = new(bytes);
    private readonly Dictionary<(long Offset, int Bytes), long> prefetchTickets = [];

    public long Length => bytes;

    public void Read(long offset, Span<byte> buffer)
    {
        content.Read(offset, buffer);
        var wasPrefetched = prefetchTickets.Remove((offset, buffer.Length), out var ticket);
        if (!wasPrefetched)
        {
            ticket = Start(offset, buffer.Length, isWrite: false);
        }

        queue.Wait(ticket);
    }

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        content.Write(offset, data);
        prefetchTickets.Remove((offset, data.Length));
        Start(offset, data.Length, isWrite: true);
    }

    public void Flush() => queue.Flush();

    public void Prefetch(long offset, int bytes)
    {
        if (!prefetchTickets.ContainsKey((offset, bytes)))
        {
            prefetchTickets[(offset, bytes)] = Start(offset, bytes, isWrite: false);
        }
    }

    /// <summary>Forgets what was fetched ahead and never asked for, as an unmount does.</summary>
    public void DiscardPrefetches() => prefetchTickets.Clear();

    private long Start(long offset, int count, bool isWrite)
    {
        var (first, sectors) = queue.Geometry.SectorsCovering(offset, count);
        return queue.Start(first, sectors, isWrite);
    }
}
