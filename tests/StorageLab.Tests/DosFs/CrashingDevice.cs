using StorageLab.Core.Statistics;
using StorageLab.DosFs.Devices;

namespace StorageLab.Tests.DosFs;

/// <summary>
/// After a write, this device keeps two images that a crash could leave. One has every write so far. In the other,
/// only some of the sectors written since the last flush have arrived.
/// </summary>
internal sealed class CrashingDevice(MemoryDevice current, int seed) : IBlockDevice
{
    private const int SectorBytes = 512;

    private readonly RandomSource random = new(seed, "crashes");
    private readonly List<(long Offset, byte[] Bytes)> unflushedSectors = [];
    private readonly List<MemoryDevice> crashes = [];
    private MemoryDevice flushed = current.Copy();
    private int writes;

    /// <summary>Images are kept after one in so many writes.</summary>
    public int WritesPerCrash { get; init; } = 1;

    public long Length => current.Length;

    /// <summary>Returns the images that have been kept since the last call.</summary>
    public List<MemoryDevice> TakeCrashes()
    {
        List<MemoryDevice> taken = [.. crashes];
        crashes.Clear();
        return taken;
    }

    public void Read(long offset, Span<byte> buffer) => current.Read(offset, buffer);

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        current.Write(offset, data);
        foreach (var (index, sector) in data.ToArray().Chunk(SectorBytes).Index())
        {
            unflushedSectors.Add((offset + (SectorBytes * index), sector));
        }

        if (writes % WritesPerCrash == 0)
        {
            crashes.Add(current.Copy());
            crashes.Add(CopyWithLostWrites());
        }

        writes++;
    }

    public void Flush()
    {
        flushed = current.Copy();
        unflushedSectors.Clear();
    }

    private MemoryDevice CopyWithLostWrites()
    {
        var image = flushed.Copy();
        foreach (var (offset, bytes) in unflushedSectors)
        {
            if (random.NextInt(2) == 0)
            {
                image.Write(offset, bytes);
            }
        }

        return image;
    }
}
