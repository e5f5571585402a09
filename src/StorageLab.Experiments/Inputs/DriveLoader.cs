using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;

namespace StorageLab.Experiments.Inputs;

/// <summary>Builds the drive that the parameters of <see cref="DriveInput"/> describe.</summary>
internal static class DriveLoader
{
    private const int DefaultSectorBytes = 512;

    /// <summary>Returns the data sheet's figures, or null if the drive is given in another way.</summary>
    /// <exception cref="ParameterException">The lowest rate exceeds the highest.</exception>
    public static DataSheet? FindDataSheet(Arguments arguments)
    {
        if (arguments.Get(DriveInput.Drive) != DriveInput.FromDataSheet)
        {
            return null;
        }

        var minRate = arguments.Get(DriveInput.MinRate);
        var maxRate = arguments.Get(DriveInput.MaxRate);
        if (minRate > maxRate)
        {
            throw new ParameterException(DriveInput.MinRate, "The lowest rate must not exceed the highest.");
        }

        return new DataSheet(arguments.Get(DriveInput.Capacity) * 1e9, maxRate, minRate);
    }

    /// <summary>Returns the sector size for a data sheet or a zone table, which have none of their own.</summary>
    public static int GetSectorBytes(Arguments arguments) =>
        (int)(arguments.Find(DriveInput.SectorBytes) ?? DefaultSectorBytes);

    /// <summary>Builds the drive for an experiment that needs its zones alone.</summary>
    /// <exception cref="ParameterException">The file is wrong or lacks a figure.</exception>
    public static Drive Load(Arguments arguments) =>
        ParameterException.Blame(DriveInput.Drive, () => ApplyOverrides(arguments, ReadDrive(arguments)));

    /// <summary>Builds the drive as <see cref="Load"/> does, and makes sure that it has mechanics.</summary>
    /// <exception cref="ParameterException">The file is wrong, or there is no way to know the seek times.</exception>
    public static Drive LoadToSimulate(Arguments arguments) => EnsureSeekCurve(arguments, Load(arguments));

    /// <summary>Does what <see cref="LoadToSimulate"/> does, and says in the result what the drive rests on.</summary>
    public static Drive LoadAndDescribe(Arguments arguments, ResultBuilder result)
    {
        var drive = Load(arguments);
        DriveReport.AddTo(result, drive);
        if (arguments.Find(DriveInput.AverageSeek) is { } averageSeekMs)
        {
            DriveReport.WarnOfEstimatedSeekCurve(result, drive, averageSeekMs);
        }

        return EnsureSeekCurve(arguments, drive);
    }

    /// <summary>Estimates a seek curve from the user's average seek, or else demands the drive's own.</summary>
    private static Drive EnsureSeekCurve(Arguments arguments, Drive drive)
    {
        if (arguments.Find(DriveInput.AverageSeek) is { } averageSeekMs)
        {
            return DriveOverrides.WithAverageSeek(drive, averageSeekMs);
        }

        if (drive.Mechanics is null)
        {
            throw new ParameterException(
                DriveInput.AverageSeek,
                "This drive has no seek curve, so it needs an average seek time."
            );
        }

        return drive;
    }

    /// <summary>Returns the drive as its data sheet, the catalogue or its file gives it.</summary>
    private static Drive ReadDrive(Arguments arguments)
    {
        if (FindDataSheet(arguments) is { } sheet)
        {
            var rpm = arguments.Find(DriveInput.Rpm)
                ?? throw new ParameterException(DriveInput.Rpm, "A drive from a data sheet needs its speed.");
            return sheet.ToDrive((int?)arguments.Find(DriveInput.Heads), rpm, GetSectorBytes(arguments));
        }

        if (!arguments.Files.TryGetValue(DriveInput.Drive.Name, out var file))
        {
            return DriveCatalogue.Find(arguments.Get(DriveInput.Drive))!;
        }

        return DriveFiles.TryRead(file with { Member = arguments.Find(DriveInput.Member) })
            ?? ReadZoneTable(arguments, file);
    }

    private static Drive ReadZoneTable(Arguments arguments, InputFile file)
    {
        var table = ZoneTable.Read(file);
        var heads = (int?)arguments.Find(DriveInput.Heads) ?? table.Heads;
        var rpm = arguments.Find(DriveInput.Rpm) ?? table.Rpm;
        if (heads is not null && rpm is not null)
        {
            return table.ToDrive(file.Name, heads.Value, rpm.Value, GetSectorBytes(arguments));
        }

        const string Missing = "A zone table needs this value, here or as a column.";
        var errors = new Dictionary<string, string>();
        if (heads is null)
        {
            errors[DriveInput.Heads.Name] = Missing;
        }

        if (rpm is null)
        {
            errors[DriveInput.Rpm.Name] = Missing;
        }

        throw new ParameterException(errors);
    }

    /// <summary>Gives the drive the heads, the speed and the sector size that the user has set, if any.</summary>
    private static Drive ApplyOverrides(Arguments arguments, Drive drive)
    {
        var own = drive.Geometry;
        var heads = (int)(arguments.Find(DriveInput.Heads) ?? own.Heads);
        var rpm = arguments.Find(DriveInput.Rpm) ?? own.Rpm;
        var sectorBytes = (int)(arguments.Find(DriveInput.SectorBytes) ?? own.SectorBytes);
        return DriveOverrides.WithGeometry(drive, heads, rpm, sectorBytes);
    }
}
