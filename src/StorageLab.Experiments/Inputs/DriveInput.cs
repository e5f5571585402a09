using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;

namespace StorageLab.Experiments.Inputs;

/// <summary>The parameters that every experiment on a drive shares, and the drive that they describe.</summary>
internal static class DriveInput
{
    public const string FromDataSheet = "data-sheet";

    private const int DefaultSectorBytes = 512;

    public static DatasetParameter Drive { get; } =
        new("drive", "Drive", "From the catalogue, or a file: a drive in JSON, DiskSim's files, or a table of zones.")
        {
            Accepts = DatasetKinds.Drive,
            Default = "hp-c2247a",
            Choices =
            [
                .. DriveCatalogue.All.Select(ToChoice),
                new(FromDataSheet, "Figures from a data sheet", "A rough estimate from capacity and internal rates."),
            ],
        };

    private static Condition WithDataSheet { get; } = new(Drive.Name, FromDataSheet);

    private static Condition WithoutDataSheet { get; } = WithDataSheet with { Negated = true };

    private static IntegerParameter Heads { get; } =
        new("heads", "Heads", "Tracks per cylinder. A zone table needs it; blank for the drive's own.")
        {
            Min = 1,
            Max = 1000,
        };

    private static NumberParameter Rpm { get; } =
        new("rpm", "Spindle speed", "A zone table needs it; blank for the drive's own.")
        {
            Unit = "rpm",
            Min = 1,
            Max = 1_000_000,
        };

    private static NumberParameter AverageSeek { get; } =
        new("average_seek_ms", "Average seek", "A drive without a seek curve needs it; blank for the drive's own.")
        {
            Unit = "ms",
            Min = 0,
            Max = 10_000,
        };

    private static NumberParameter Capacity { get; } =
        new("capacity_gb", "Capacity", "A GB is 10⁹ bytes.")
        {
            Unit = "GB",
            Min = 0.001,
            Max = 1e6,
            Required = true,
            When = WithDataSheet,
        };

    private static NumberParameter MaxRate { get; } =
        new(
            "max_internal_rate_mbit_s",
            "Highest internal rate",
            "The rate at the head, in megabits; not the sustained or interface rate."
        )
        {
            Unit = "Mbit/s",
            Min = 0.001,
            Max = 1e6,
            Required = true,
            When = WithDataSheet,
        };

    private static NumberParameter MinRate { get; } =
        MaxRate with
        {
            Name = "min_internal_rate_mbit_s",
            Label = "Lowest internal rate",
        };

    private static IntegerParameter SectorBytes { get; } =
        new("drive_sector_bytes", "Drive's sector size", "Blank for the drive's own, or 512.")
        {
            Unit = "bytes",
            Min = 1,
            Max = 1 << 20,
            Advanced = true,
        };

    private static TextParameter Member { get; } =
        new(
            "drive_member",
            "Drive in the archive",
            "Needed only for an archive of several DiskSim drives: the name of one .parv."
        )
        {
            Advanced = true,
        };

    /// <summary>The parameters for an experiment that needs the drive's zones alone.</summary>
    public static IEnumerable<Parameter> ForRates
    {
        get
        {
            var heads = Heads with { When = WithoutDataSheet };
            var rpm = Rpm with { When = WithoutDataSheet };
            return [Drive, heads, rpm, Capacity, MaxRate, MinRate, SectorBytes, Member];
        }
    }

    /// <summary>Returns the parameters for an experiment that simulates the drive.</summary>
    /// <param name="when">The condition under which the experiment uses a drive, or null if it always does.</param>
    /// <param name="usualDrive">The id of the experiment's default drive, or null for the common default.</param>
    public static IEnumerable<Parameter> ForSimulation(Condition? when = null, string? usualDrive = null)
    {
        var drive = Drive with { Default = usualDrive ?? Drive.Default };

        // Most drives need none of these overrides, so the form folds them away.
        var rpm = Rpm with { Advanced = true };
        var averageSeek = AverageSeek with { Advanced = true };
        var heads = Heads with { Advanced = true };

        Parameter[] parameters = [drive, Capacity, MaxRate, MinRate, rpm, averageSeek, heads, SectorBytes, Member];
        return parameters.Select(parameter => parameter with { When = parameter.When ?? when });
    }

    /// <summary>Returns the data sheet's figures, or null if the drive is given in another way.</summary>
    /// <exception cref="ParameterException">The lowest rate exceeds the highest.</exception>
    public static DataSheet? FindDataSheet(Arguments arguments)
    {
        if (arguments.Get(Drive) != FromDataSheet)
        {
            return null;
        }

        if (arguments.Get(MinRate) > arguments.Get(MaxRate))
        {
            throw new ParameterException(MinRate, "The lowest rate must not exceed the highest.");
        }

        return new DataSheet(arguments.Get(Capacity) * 1e9, arguments.Get(MaxRate), arguments.Get(MinRate));
    }

    /// <summary>Returns the sector size for a data sheet or a zone table, which have none of their own.</summary>
    public static int GetSectorBytes(Arguments arguments) => (int)(arguments.Find(SectorBytes) ?? DefaultSectorBytes);

    /// <summary>Builds the drive and, where there is a result, says in it what the figures rest on.</summary>
    /// <exception cref="ParameterException">The file is wrong or lacks a figure.</exception>
    public static Drive Load(Arguments arguments, ResultBuilder? result = null)
    {
        var drive = ParameterException.Blame(Drive, () => ApplyOverrides(arguments, ReadDrive(arguments)));
        if (result is not null)
        {
            Describe(result, drive);
        }

        return drive;
    }

    /// <summary>Builds the drive as <see cref="Load"/> does, and makes sure that it has mechanics.</summary>
    /// <exception cref="ParameterException">The file is wrong, or there is no way to know the seek times.</exception>
    public static Drive LoadToSimulate(Arguments arguments, ResultBuilder? result = null)
    {
        var drive = Load(arguments, result);
        if (arguments.Find(AverageSeek) is { } averageSeekMs)
        {
            result?.Warn(DescribeEstimatedSeekCurve(drive, averageSeekMs));
            return DriveOverrides.WithAverageSeek(drive, averageSeekMs);
        }

        if (drive.Mechanics is null)
        {
            throw new ParameterException(
                AverageSeek,
                "This drive has no seek curve, so it needs an average seek time."
            );
        }

        return drive;
    }

    private static Choice ToChoice(Drive drive) =>
        new(drive.Id, drive.Name, $"{drive.Provenance} {drive.Approximated}".Trim());

    private static void Describe(ResultBuilder result, Drive drive)
    {
        if (drive.Provenance.Length > 0)
        {
            result.Note($"{drive.Name}. {drive.Provenance}");
        }

        if (drive.Approximated is not null)
        {
            result.Warn($"{drive.Name}. {drive.Approximated}");
        }

        result.Warn(drive.Warnings);
    }

    private static string DescribeEstimatedSeekCurve(Drive original, double averageSeekMs)
    {
        var warning =
            $"The seek curve is estimated from an average of {averageSeekMs} ms: "
            + "a square root that starts at a tenth of it.";
        if (original.Mechanics is null && original.Cache.Segments == 0)
        {
            warning +=
                " The drive has no cache, so small sequential requests lose a revolution each time that it waits.";
        }

        return warning;
    }

    /// <summary>Returns the drive as its data sheet, the catalogue or its file gives it.</summary>
    private static Drive ReadDrive(Arguments arguments)
    {
        if (FindDataSheet(arguments) is { } sheet)
        {
            var rpm = arguments.Find(Rpm)
                ?? throw new ParameterException(Rpm, "A drive from a data sheet needs its speed.");
            return sheet.ToDrive((int?)arguments.Find(Heads), rpm, GetSectorBytes(arguments));
        }

        if (!arguments.Files.TryGetValue(Drive.Name, out var file))
        {
            return DriveCatalogue.Find(arguments.Get(Drive))!;
        }

        return DriveFiles.TryRead(file with { Member = arguments.Find(Member) }) ?? ReadZoneTable(arguments, file);
    }

    private static Drive ReadZoneTable(Arguments arguments, InputFile file)
    {
        var table = ZoneTable.Read(file);
        var heads = (int?)arguments.Find(Heads) ?? table.Heads;
        var rpm = arguments.Find(Rpm) ?? table.Rpm;
        if (heads is not null && rpm is not null)
        {
            return table.ToDrive(file.Name, heads.Value, rpm.Value, GetSectorBytes(arguments));
        }

        const string Missing = "A zone table needs this value, here or as a column.";
        var errors = new Dictionary<string, string>();
        if (heads is null)
        {
            errors[Heads.Name] = Missing;
        }

        if (rpm is null)
        {
            errors[Rpm.Name] = Missing;
        }

        throw new ParameterException(errors);
    }

    /// <summary>Gives the drive the heads, the speed and the sector size that the user has set, if any.</summary>
    private static Drive ApplyOverrides(Arguments arguments, Drive drive)
    {
        var own = drive.Geometry;
        var heads = (int)(arguments.Find(Heads) ?? own.Heads);
        var rpm = arguments.Find(Rpm) ?? own.Rpm;
        var sectorBytes = (int)(arguments.Find(SectorBytes) ?? own.SectorBytes);
        return DriveOverrides.WithGeometry(drive, heads, rpm, sectorBytes);
    }
}
