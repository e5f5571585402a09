using MathNet.Numerics;
using StorageLab.Core;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;

namespace StorageLab.Experiments.Disks;

/// <summary>What a fit needs beside the measurements.</summary>
/// <param name="DriveName">The name for the drive that is built from the zones.</param>
/// <param name="MinStepShare">Neighbouring zones whose rates differ by less than this share are one zone.</param>
/// <param name="Heads">The heads of a drive that is built from a sweep, which does not show them.</param>
/// <param name="Rpm">The drive's speed, which neither kind of measurement shows.</param>
internal sealed record ZoneFitSettings(string DriveName, double MinStepShare, int Heads, double Rpm);

/// <summary>
/// Finds a drive's zones from a sweep of its transfer rate, or from a table of its block addresses (Van Meter,
/// section 3). It then judges simpler models of the rate against them, among which is the paper's line (section 4).
/// </summary>
internal static class ZoneFitStudy
{
    private const int EvenlySpacedOffsets = 10_000;

    public static RateSweepFitOutcome FromRateSweep(
        RateSweep rateSweep,
        ZoneFitSettings settings,
        Action<double> progress
    )
    {
        var fit = new FittedZones(rateSweep, settings.MinStepShare, progress);
        var models = new ZoneModels(
            fit.Zones,
            ConstantError: fit.Error(_ => fit.ConstantRate),
            LinearError: fit.Error(fit.LinearRate),
            ZonedError: fit.Error(fit.ZonedRate),
            EndToEndError: FindEndToEndError(fit.Zones)
        );
        return new RateSweepFitOutcome(rateSweep, fit, models, TryBuildDrive(fit.Zones, settings));
    }

    public static AddressTableOutcome FromAddressTable(AddressTable table, ZoneFitSettings settings)
    {
        var drive = table.ToDrive(settings.DriveName, settings.Rpm);
        return new AddressTableOutcome(table, JudgeModels(drive.Geometry), drive);
    }

    /// <summary>Judges the models at evenly spaced offsets, since the geometry gives the exact rate at each.</summary>
    private static ZoneModels JudgeModels(Geometry geometry)
    {
        var zones = ListZones(geometry);
        var offsets = new double[EvenlySpacedOffsets];
        var rates = new double[EvenlySpacedOffsets];
        for (var point = 0; point < EvenlySpacedOffsets; point++)
        {
            var offset = (point + 0.5) / EvenlySpacedOffsets * geometry.CapacityBytes;
            offsets[point] = offset;
            rates[point] = zones.First(zone => offset < zone.EndBytes).Rate;
        }

        var line = Fit.LineFunc(offsets, rates);
        var meanRate = rates.Average();
        return new ZoneModels(
            zones,
            ConstantError: RootMeanSquareError(_ => meanRate, offsets, rates),
            LinearError: RootMeanSquareError(line, offsets, rates),
            ZonedError: 0,
            EndToEndError: FindEndToEndError(zones)
        );
    }

    private static List<FittedZone> ListZones(Geometry geometry)
    {
        var zones = new List<FittedZone>();
        for (var zone = 0; zone < geometry.Zones.Count; zone++)
        {
            var startBytes = (double)geometry.FirstBlock(zone) * geometry.SectorBytes;
            var endBytes = (double)geometry.FirstBlock(zone + 1) * geometry.SectorBytes;
            zones.Add(new FittedZone(startBytes, endBytes, geometry.SustainedRate(zone), Samples: 0));
        }

        return zones;
    }

    private static double RootMeanSquareError(Func<double, double> rateAtOffset, double[] offsets, double[] rates)
    {
        var squares = offsets.Zip(rates, (offset, rate) => Math.Pow((rateAtOffset(offset) / rate) - 1, 2));
        return Math.Sqrt(squares.Average());
    }

    /// <summary>Returns the largest error of the line from the first zone's rate to the last zone's.</summary>
    private static double FindEndToEndError(IReadOnlyList<FittedZone> zones)
    {
        var outer = zones[0];
        var inner = zones[^1];
        double ErrorAt(double offset, FittedZone zone)
        {
            var position = (offset - outer.StartBytes) / (inner.EndBytes - outer.StartBytes);
            var estimate = double.Lerp(outer.Rate, inner.Rate, position);
            return Math.Abs((estimate / zone.Rate) - 1);
        }

        // Within a zone the rate is constant and the line is straight, so the error peaks at an edge.
        return zones.SelectMany(zone => new[] { ErrorAt(zone.StartBytes, zone), ErrorAt(zone.EndBytes, zone) }).Max();
    }

    /// <summary>Returns null if the zones would need longer tracks or more cylinders than a drive can have.</summary>
    private static Drive? TryBuildDrive(IReadOnlyList<FittedZone> zones, ZoneFitSettings settings)
    {
        try
        {
            return SweptDrive.From(settings.DriveName, zones, settings.Heads, settings.Rpm);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
