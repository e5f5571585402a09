using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Experiments.Disks;

/// <summary>
/// A drive's zones, and the errors of four models of its rate. Each error is a share of the rate. The chart draws three
/// of the models, and leaves out the line from end to end.
/// </summary>
/// <param name="Zones">The zones in order of offset. There is at least one.</param>
/// <param name="ConstantError">The root mean square error of one constant rate.</param>
/// <param name="LinearError">The root mean square error of a straight line that is fitted by least squares.</param>
/// <param name="ZonedError">The root mean square error of the zones.</param>
/// <param name="EndToEndError">The largest error of the line from the first zone's rate to the last zone's.</param>
internal sealed record ZoneModels(
    IReadOnlyList<FittedZone> Zones,
    double ConstantError,
    double LinearError,
    double ZonedError,
    double EndToEndError
)
{
    public double OuterRate => Zones[0].Rate;

    public double InnerRate => Zones[^1].Rate;

    public double RateDropPercent => 100 * (1 - (InnerRate / OuterRate));
}

/// <summary>The zones behind a sweep of measured rates.</summary>
/// <param name="Fit">The zones, and the samples that fit them and that do not.</param>
/// <param name="Models">How well each model fits the measurements.</param>
/// <param name="Drive">A drive with these zones, or null if none with the given heads and speed can have them.</param>
internal sealed record RateSweepFitOutcome(RateSweep RateSweep, FittedZones Fit, ZoneModels Models, Drive? Drive);

/// <summary>The zones that a table of block addresses shows.</summary>
/// <param name="Models">How well each model fits the drive's sustained rates.</param>
/// <param name="Drive">A drive with these zones and skews.</param>
internal sealed record AddressTableOutcome(AddressTable Table, ZoneModels Models, Drive Drive);
