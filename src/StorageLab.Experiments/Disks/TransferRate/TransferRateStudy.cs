using StorageLab.Disks;

namespace StorageLab.Experiments.Disks;

/// <summary>
/// Finds how a drive's transfer rate falls from its first block to its last, and how well a straight line stands in for
/// the steps of its zones (Van Meter, section 4).
/// </summary>
internal static class TransferRateStudy
{
    public static TransferRateOutcome FromZones(Drive drive)
    {
        var profile = new RateProfile(drive.Geometry);
        var rates = new SustainedRates(
            Outer: profile.OuterRate,
            Inner: profile.InnerRate,
            Median: drive.Geometry.SustainedRate(profile.MedianZone),
            BlockWeighted: profile.BlockWeightedRate,
            WholeDrive: profile.WholeDriveRate
        );
        var linearError = FindLargestError(profile, profile.LinearRate);
        var dataSheetError = drive.DataSheet is { } sheet ? FindLargestError(profile, sheet.SustainedRate) : null;
        return new TransferRateOutcome(drive, profile, rates, linearError, dataSheetError);
    }

    public static DataSheetOutcome FromDataSheet(DataSheet sheet, int sectorBytes)
    {
        var outer = sheet.SustainedRate(0);
        var inner = sheet.SustainedRate(1);

        // On a straight line, the rate in the middle is both the median and the mean.
        var middle = sheet.SustainedRate(0.5);

        // The time to read the drive is the integral of 1 / rate, which gives the logarithmic mean of the two ends.
        var wholeDrive = outer == inner ? outer : (outer - inner) / Math.Log(outer / inner);

        var rates = new SustainedRates(outer, inner, Median: middle, BlockWeighted: middle, wholeDrive);
        var capacitySectors = (long)Math.Round(sheet.CapacityBytes / sectorBytes);
        return new DataSheetOutcome(sheet, capacitySectors, rates);
    }

    private static RateError FindLargestError(RateProfile profile, Func<double, double> rateAtPosition)
    {
        var (share, zone, block) = profile.LargestError(rateAtPosition);
        return new RateError(share, zone, block);
    }
}
