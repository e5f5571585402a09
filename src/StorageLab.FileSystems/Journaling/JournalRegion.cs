using StorageLab.Disks.RangeWrites;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>A stretch of a simulated drive that keeps what is written to it. Every request is waited for. Sectors count from its start.</summary>
public sealed class JournalRegion(HostDisk queue, long firstSector, int sectors)
{
    public HostDisk Queue => queue;

    public int Sectors => sectors;

    public int SectorBytes => queue.Geometry.SectorBytes;

    /// <summary>What a crash would leave.</summary>
    public byte[] Content { get; } = new byte[(long)sectors * queue.Geometry.SectorBytes];

    /// <summary>Told the sector and the bytes of each write, before they reach <see cref="Content"/>.</summary>
    public Action<int, ReadOnlySpan<byte>>? OnWrite { get; set; }

    public void Write(int sector, ReadOnlySpan<byte> data)
    {
        queue.Wait(queue.Start(firstSector + sector, data.Length / SectorBytes, isWrite: true));
        Keep(sector, data);
    }

    /// <summary>Returns where in the runs the drive put it.</summary>
    public int Write(IEnumerable<(int First, int End)> runs, ReadOnlySpan<byte> data)
    {
        // The drive still counts an outstanding write's earlier range writes as taken, though they may have been freed since.
        queue.WaitForAll();
        queue.Wait(
            queue.Start(
                new RangeWrite(
                    [.. runs.Select(run => new BlockRange(firstSector + run.First, firstSector + run.End))],
                    data.Length / SectorBytes
                )
            )
        );
        var sector = (int)(queue.Placed.Dequeue().Sector - firstSector);
        Keep(sector, data);
        return sector;
    }

    public ReadOnlySpan<byte> Read(int sector, int count)
    {
        queue.Wait(queue.Start(firstSector + sector, count, isWrite: false));
        return Content.AsSpan(sector * SectorBytes, count * SectorBytes);
    }

    private void Keep(int sector, ReadOnlySpan<byte> data)
    {
        OnWrite?.Invoke(sector, data);
        data.CopyTo(Content.AsSpan(sector * SectorBytes));
    }
}
