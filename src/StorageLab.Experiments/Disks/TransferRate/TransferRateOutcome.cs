using StorageLab.Disks;

namespace StorageLab.Experiments.Disks;

/// <summary>The sustained transfer rates of a drive, in MB/s.</summary>
/// <param name="Outer">The rate at the first block.</param>
/// <param name="Inner">The rate at the last block.</param>
/// <param name="Median">The rate at the median block, when the blocks are ranked by rate.</param>
/// <param name="BlockWeighted">The mean of the rates of all blocks.</param>
/// <param name="WholeDrive">The capacity over the time that it takes to read all of it.</param>
internal sealed record SustainedRates(
    double Outer,
    double Inner,
    double Median,
    double BlockWeighted,
    double WholeDrive
)
{
    public double DropPercent => 100 * (1 - (Inner / Outer));
}

/// <summary>The largest error of an estimate, as a share of the true rate, and the place where it lies.</summary>
internal sealed record RateError(double Share, int Zone, long Block);

/// <summary>The rates of a drive whose zones are known.</summary>
/// <param name="Profile">Its averages, and the linear estimate of its rate.</param>
/// <param name="Rates">Its sustained rates.</param>
/// <param name="LinearError">The largest error of the linear estimate.</param>
/// <param name="DataSheetError">The largest error of the data sheet's estimate, or null if there is no sheet.</param>
internal sealed record TransferRateOutcome(
    Drive Drive,
    RateProfile Profile,
    SustainedRates Rates,
    RateError LinearError,
    RateError? DataSheetError
);

/// <summary>The estimated rates of a drive that is known by its data sheet alone.</summary>
internal sealed record DataSheetOutcome(DataSheet Sheet, long CapacitySectors, SustainedRates Rates);
