using StorageLab.Core.Statistics;

namespace StorageLab.FileSystems.Journaling;

/// <summary>
/// Times the writes from which a <see cref="SkipTable"/> is learned. Each write follows the one before, after a skip.
/// When the region ends, an untimed write goes back to a random place in its first quarter.
/// </summary>
internal sealed class SkipProber(TimedWrite write, int regionSectors, int blockSectors, RandomSource random)
{
    // There is no earlier write to follow, so the first probe is made to go back.
    private int? lastEndSector;

    /// <summary>Pauses, writes so many sectors after the skip, and returns how many ms the write took.</summary>
    public double Probe(int skipSectors, int sectors, double thinkMs)
    {
        var previousEnd = lastEndSector ?? regionSectors;
        if (previousEnd + skipSectors + sectors > regionSectors)
        {
            var restart = random.NextInt(regionSectors / 4);
            write(restart, blockSectors, thinkMs: 0);
            previousEnd = restart + blockSectors;
        }

        var sector = previousEnd + skipSectors;
        lastEndSector = sector + sectors;
        return write(sector, sectors, thinkMs);
    }
}
