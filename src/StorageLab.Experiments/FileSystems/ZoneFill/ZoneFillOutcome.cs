using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Groups;

namespace StorageLab.Experiments.FileSystems;

/// <summary>The measured file's rates at one step of filling, in MB/s.</summary>
/// <param name="FreeMb">The free space before the file is written.</param>
/// <param name="Write">The simulated rate of writing, as a mean over the runs.</param>
/// <param name="Read">The simulated rate of reading, as a mean over the runs.</param>
/// <param name="Calculated">The rate that follows from the sustained rates of the zones that the file lies in.</param>
/// <param name="Linear">The calculated rate with a straight line in place of the zones.</param>
internal sealed record FillRates(double FreeMb, Estimate Write, Estimate Read, double Calculated, double Linear);

/// <summary>How a large file's rates change as the file system fills.</summary>
/// <param name="Rates">The rates at each step. There is one step at least.</param>
/// <param name="FirstRun">The steps of the first run, which say where the files lie.</param>
internal sealed record ZoneFillOutcome(
    IReadOnlyList<FillRates> Rates,
    IReadOnlyList<FillStep> FirstRun,
    double RevolutionMs
)
{
    public FillRates FastestWrite => Rates.MaxBy(step => step.Write.Value)!;

    public FillRates SlowestWrite => Rates.MinBy(step => step.Write.Value)!;

    public double WriteDropPercent => DropPercent(FastestWrite.Write.Value, SlowestWrite.Write.Value);

    /// <summary>As in the paper, reads are compared at the steps where writes are fastest and slowest.</summary>
    public double ReadDropPercent => DropPercent(FastestWrite.Read.Value, SlowestWrite.Read.Value);

    public double CalculatedDropPercent =>
        DropPercent(Rates.Max(step => step.Calculated), Rates.Min(step => step.Calculated));

    public double WriteSharePercent => 100 * Rates.Average(step => step.Write.Value / step.Calculated);

    public double ReadSharePercent => 100 * Rates.Average(step => step.Read.Value / step.Calculated);

    public double MaxLinearErrorPercent => 100 * Rates.Max(step => Math.Abs((step.Linear / step.Calculated) - 1));

    /// <summary>The data that four revolutions transfer. Clusters of this size lose one revolution in five.</summary>
    public double FourRevolutionsKib => 4 * Rates.Average(step => step.Calculated) * RevolutionMs * 1e3 / 1024;

    private static double DropPercent(double from, double to) => 100 * (1 - (to / from));
}
