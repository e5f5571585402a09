using StorageLab.Core.Statistics;

namespace StorageLab.FileSystems.Journaling;

/// <summary>Writes so many sectors at a sector of the region, after a pause since the last write ended, and returns how many ms it took.</summary>
public delegate double TimedWrite(int sector, int sectors, double thinkMs);

/// <summary>
/// Bark's model of a drive: the mean time of a 4 KiB write, by the pause since the last one ended and the sectors skipped after it (Anand and others, section 6.3).
/// It is learned by timing writes, and knows nothing else of the drive.
/// </summary>
public sealed partial class SkipTable
{
    public const double MaxThinkMs = 80;
    public const double ThinkStepMs = 0.05;
    public const int Rows = (int)(MaxThinkMs / ThinkStepMs) + 1;

    private const int MaxColumns = 1201;

    private const int MaxLeadBlocks = 16;

    private readonly float[] meanMs;
    private readonly double[] leadMs;
    private readonly int[]?[] ranked = new int[Rows][];

    /// <summary>Probes every pair <paramref name="repeats"/> times, each time from another place in the region.</summary>
    public SkipTable(
        TimedWrite write,
        int regionSectors,
        int writeSectors,
        int mostSkipSectors,
        int repeats,
        RandomSource random,
        Action<double>? progress = null
    )
    {
        var reach = Math.Min(mostSkipSectors, regionSectors / 2);
        SkipStep = (reach / MaxColumns) + 1;
        Columns = (reach / SkipStep) + 1;
        meanMs = new float[Rows * Columns];
        var end = regionSectors;

        // Each probe follows the one before, until the region ends and an untimed write goes back.
        double Probe(int skip, int sectors, double thinkMs)
        {
            if (end + skip + sectors > regionSectors)
            {
                end = random.NextInt(regionSectors / 4) + writeSectors;
                write(end - writeSectors, writeSectors, 0);
            }

            end += skip + sectors;
            return write(end - sectors, sectors, thinkMs);
        }

        for (var (probe, probes) = (0, repeats * Rows); probe < probes; probe++)
        {
            progress?.Invoke((double)probe / probes);
            for (var (row, column) = (probe % Rows, 0); column < Columns; column++)
            {
                meanMs[(row * Columns) + column] += (float)(
                    Probe(column * SkipStep, writeSectors, row * ThinkStepMs) / repeats
                );
            }
        }

        // The paper stops there. But a longer write can start only when more of it has crossed the bus, so for each length Bark also learns how much farther ahead to aim.
        double Trial(int blocks, double lead) =>
            Enumerable
                .Range(0, 8 * repeats)
                .Sum(step =>
                    Probe(Ranked((step * ThinkStepMs) + lead)[0], (blocks * writeSectors) + 1, step * ThinkStepMs)
                );
        leadMs =
        [
            .. Enumerable
                .Range(1, MaxLeadBlocks)
                .Select(blocks =>
                    Enumerable.Range(0, Rows / 4).Select(row => row * ThinkStepMs).MinBy(lead => Trial(blocks, lead))
                ),
        ];
    }

    /// <summary>The sectors between two skips that were probed.</summary>
    public int SkipStep { get; }

    public int Columns { get; }

    public double MeanMs(int row, int column) => meanMs[(row * Columns) + column];

    /// <summary>What to add to the think time for a write of so many blocks and a label.</summary>
    public double LeadMs(int blocks) =>
        blocks <= MaxLeadBlocks ? leadMs[blocks - 1] : leadMs[^1] * blocks / MaxLeadBlocks;

    /// <summary>
    /// Skips, in sectors, from the quickest on. The quickest place lies just behind a cliff where a revolution is lost, and may owe its mean to lucky probes,
    /// so a skip is judged by the worst of itself and its neighbours towards the cliff. Beyond the table, nothing is known and nothing is skipped.
    /// </summary>
    public IReadOnlyList<int> Ranked(double thinkMs)
    {
        var row = (int)Math.Min(Rows, Math.Ceiling((thinkMs / ThinkStepMs) - 1e-6));
        double Risk(int column) =>
            Math.Max(
                Math.Max(MeanMs(row, column), MeanMs(Math.Min(row + 1, Rows - 1), column)),
                MeanMs(row, Math.Max(0, column - 1))
            );
        return row == Rows
            ? [0]
            : ranked[row] ??= [.. Enumerable.Range(0, Columns).OrderBy(Risk).Select(column => column * SkipStep)];
    }
}
