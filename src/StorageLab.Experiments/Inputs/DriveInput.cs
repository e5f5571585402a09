using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Disks;
using StorageLab.Disks.Catalogue;

namespace StorageLab.Experiments.Inputs;

/// <summary>The parameters that every experiment on a drive shares.</summary>
internal static class DriveInput
{
    public const string FromDataSheet = "data-sheet";

    public static DatasetParameter Drive { get; } =
        new("drive", "Drive", "From the catalogue, or a file: a drive in JSON, DiskSim's files, or a table of zones.")
        {
            Accepts = DatasetKinds.Drive,
            Default = "hp-c2247a",
            Choices =
            [
                .. DriveCatalogue.All.Select(drive => new Choice(
                    drive.Id,
                    drive.Name,
                    $"{drive.Provenance} {drive.Approximated}".Trim()
                )),
                new(FromDataSheet, "Figures from a data sheet", "A rough estimate from capacity and internal rates."),
            ],
        };

    private static Condition WithDataSheet { get; } = new(Drive.Name, FromDataSheet);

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

    /// <summary>For an experiment that needs the zones alone.</summary>
    public static IEnumerable<Parameter> ForRates =>
        [
            Drive,
            Heads with
            {
                When = WithDataSheet with { Negated = true },
            },
            Rpm with
            {
                When = WithDataSheet with { Negated = true },
            },
            Capacity,
            MaxRate,
            MinRate,
            SectorBytes,
            Member,
        ];

    /// <summary>For an experiment that simulates the drive. Most drives need none of the overrides, so they are folded away.</summary>
    public static IEnumerable<Parameter> ForSimulation(Condition? when = null, string? usualDrive = null) =>
        new Parameter[]
        {
            Drive with
            {
                Default = usualDrive ?? Drive.Default,
            },
            Capacity,
            MaxRate,
            MinRate,
            Rpm with
            {
                Advanced = true,
            },
            AverageSeek with
            {
                Advanced = true,
            },
            Heads with
            {
                Advanced = true,
            },
            SectorBytes,
            Member,
        }.Select(parameter => parameter with { When = parameter.When ?? when });

    /// <summary>Null unless the drive is given by its data sheet.</summary>
    public static (DataSheet Sheet, int SectorBytes)? Sheet(Arguments arguments) =>
        arguments.Get(Drive) != FromDataSheet ? null
        : arguments.Get(MinRate) > arguments.Get(MaxRate)
            ? throw new ParameterException(MinRate, "The lowest rate must not exceed the highest.")
        : (
            new DataSheet(arguments.Get(Capacity) * 1e9, arguments.Get(MaxRate), arguments.Get(MinRate)),
            (int)(arguments.Find(SectorBytes) ?? 512)
        );

    /// <summary>Builds the drive and, where there is a result, says in it what the figures rest on.</summary>
    /// <exception cref="ParameterException">The file is wrong or lacks a figure.</exception>
    public static Drive Load(Arguments arguments, ResultBuilder? result = null)
    {
        var drive = ParameterException.Blame(Drive, () => Altered(arguments, Original(arguments)));
        result?.Note(drive.Provenance.Length == 0 ? [] : [$"{drive.Name}. {drive.Provenance}"]);
        result?.Warn([
            .. drive.Approximated is null ? [] : new[] { $"{drive.Name}. {drive.Approximated}" },
            .. drive.Warnings,
        ]);
        return drive;
    }

    /// <summary>As <see cref="Load"/>, and sure to have mechanics.</summary>
    public static Drive LoadToSimulate(Arguments arguments, ResultBuilder? result = null)
    {
        var drive = Load(arguments, result);
        if (arguments.Find(AverageSeek) is not { } average)
        {
            return drive.Mechanics is null
                ? throw new ParameterException(
                    AverageSeek,
                    "This drive has no seek curve, so it needs an average seek time."
                )
                : drive;
        }

        var estimate = Mechanics.Estimate(drive.Geometry, average);
        result?.Warn(
            $"The seek curve is estimated from an average of {average} ms: a square root that starts at a tenth of it."
                + (
                    drive.Mechanics is null && drive.Cache.Segments == 0
                        ? " The drive has no cache, so small sequential requests lose a revolution each time that it waits."
                        : ""
                )
        );
        return drive with { Mechanics = drive.Mechanics is { } own ? own with { Seek = estimate.Seek } : estimate };
    }

    private static Drive Original(Arguments arguments)
    {
        if (Sheet(arguments) is var (sheet, sectorBytes))
        {
            return sheet.ToDrive(
                (int?)arguments.Find(Heads),
                arguments.Find(Rpm) ?? throw new ParameterException(Rpm, "A drive from a data sheet needs its speed."),
                sectorBytes
            );
        }

        if (!arguments.Files.TryGetValue(Drive.Name, out var file))
        {
            return DriveCatalogue.Find(arguments.Get(Drive))!;
        }

        if (DriveFiles.TryRead(file with { Member = arguments.Find(Member) }) is { } described)
        {
            return described;
        }

        var table = ZoneTable.Read(file);
        var heads = (int?)arguments.Find(Heads) ?? table.Heads;
        var rpm = arguments.Find(Rpm) ?? table.Rpm;
        return heads is not null && rpm is not null
            ? table.ToDrive(file.Name, heads.Value, rpm.Value, (int)(arguments.Find(SectorBytes) ?? 512))
            : throw new ParameterException(
                new[] { heads is null ? Heads.Name : null, rpm is null ? Rpm.Name : null }
                    .OfType<string>()
                    .ToDictionary(name => name, _ => "A zone table needs this value, here or as a column.")
            );
    }

    private static Drive Altered(Arguments arguments, Drive drive)
    {
        var own = drive.Geometry;
        var heads = (int)(arguments.Find(Heads) ?? own.Heads);
        var rpm = arguments.Find(Rpm) ?? own.Rpm;
        var sectorBytes = (int)(arguments.Find(SectorBytes) ?? own.SectorBytes);
        return (heads, rpm, sectorBytes) == (own.Heads, own.Rpm, own.SectorBytes)
            ? drive
            : drive with
            {
                // With other heads, the places of slips and defects mean nothing.
                Geometry =
                    heads == own.Heads
                        ? new Geometry(own.Zones, heads, rpm, sectorBytes, own.Sparing, own.CapacitySectors)
                        : new Geometry(
                            [.. own.Zones.Select(zone => zone with { Slips = [], Defects = [] })],
                            heads,
                            rpm,
                            sectorBytes,
                            own.Sparing
                        ),
                DataSheet = null,
                Warnings =
                [
                    .. drive.Warnings,
                    $"The drive is altered: it really has {own.Heads} heads, {own.Rpm} rpm and {own.SectorBytes}-byte sectors. Its skews stay as they are, in sectors.",
                ],
            };
    }
}
