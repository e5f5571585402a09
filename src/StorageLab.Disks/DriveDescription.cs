using System.Text.Json;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks;

/// <summary>A drive as JSON that users can edit.</summary>
public sealed record DriveDescription
{
    public const string FormatName = "storagelab-drive";
    public const int CurrentVersion = 1;

    private const double SeekDistanceLimit = 1e9;

    private static readonly JsonSerializerOptions Indented = new(JsonInput.Options)
    {
        WriteIndented = true,
        NewLine = "\n",
    };

    public string Format { get; init; } = FormatName;

    public int Version { get; init; } = CurrentVersion;

    public string? Name { get; init; }

    public string? Provenance { get; init; }

    public string? Approximated { get; init; }

    public required int Heads { get; init; }

    public required double Rpm { get; init; }

    public int SectorBytes { get; init; } = 512;

    /// <summary>The number of blocks, or null if the drive uses all that its zones hold.</summary>
    public long? CapacitySectors { get; init; }

    public Sparing Sparing { get; init; } = new();

    public double HeadSwitchMs { get; init; }

    public double WriteSettleMs { get; init; }

    public bool ZeroLatencyReads { get; init; }

    public bool ZeroLatencyWrites { get; init; }

    public Controller Controller { get; init; } = new();

    public Cache Cache { get; init; } = new();

    public required IReadOnlyList<Zone> Zones { get; init; }

    /// <summary>
    /// The seek curve, as pairs of a distance in cylinders and a time in ms. It is null for a drive that cannot be
    /// simulated.
    /// </summary>
    public IReadOnlyList<double[]>? SeekMs { get; init; }

    public static void Write(Stream stream, Drive drive) => JsonSerializer.Serialize(stream, Describe(drive), Indented);

    internal static Drive Read(InputFile file)
    {
        var description = JsonInput.Read<DriveDescription>(file, FormatName, CurrentVersion, "a drive");
        description.CheckLists();
        return description.ToDrive(file.Name);
    }

    private static DriveDescription Describe(Drive drive)
    {
        var geometry = drive.Geometry;
        var mechanics = drive.Mechanics;
        var uncut = new Geometry(geometry.Zones, geometry.Heads, geometry.Rpm, geometry.SectorBytes, geometry.Sparing);
        var endsEarly = geometry.CapacitySectors < uncut.CapacitySectors;
        return new DriveDescription
        {
            Name = drive.Name,
            Provenance = drive.Provenance,
            Approximated = drive.Approximated,
            Heads = geometry.Heads,
            Rpm = geometry.Rpm,
            SectorBytes = geometry.SectorBytes,
            CapacitySectors = endsEarly ? geometry.CapacitySectors : null,
            Sparing = geometry.Sparing,
            HeadSwitchMs = mechanics?.HeadSwitchMs ?? 0,
            WriteSettleMs = mechanics?.WriteSettleMs ?? 0,
            ZeroLatencyReads = mechanics?.ZeroLatencyReads ?? false,
            ZeroLatencyWrites = mechanics?.ZeroLatencyWrites ?? false,
            Controller = drive.Controller,
            Cache = drive.Cache,
            Zones = geometry.Zones,
            SeekMs = mechanics?.Seek.Points.Select(point => new[] { point.Distance, point.Ms }).ToList(),
        };
    }

    private static bool IsSeekPoint(double[] point) =>
        point is [>= 1 and < SeekDistanceLimit, _] && double.IsInteger(point[0]);

    private void CheckLists()
    {
        var hasNullEntry = Zones.Any(zone => zone is null || zone.Defects.Contains(null));
        var hasBadSeekPoint = SeekMs is not null && !SeekMs.All(IsSeekPoint);
        if (hasNullEntry || hasBadSeekPoint)
        {
            throw new InputException(
                "A zone or a defect is null, or an entry of seek_ms is not a whole distance of 1 or more and a time."
            );
        }
    }

    private Drive ToDrive(string fileName)
    {
        var geometry = new Geometry(Zones, Heads, Rpm, SectorBytes, Sparing, CapacitySectors);
        return new Drive(fileName, Name ?? fileName, geometry)
        {
            Provenance = Provenance ?? "",
            Approximated = Approximated,
            Mechanics = ToMechanics(),
            Controller = Controller,
            Cache = Cache,
        };
    }

    private Mechanics? ToMechanics()
    {
        if (SeekMs is null)
        {
            return null;
        }

        var seek = new SeekCurve(SeekMs.Select(point => (Distance: (long)point[0], Ms: point[1])));
        return new Mechanics(seek, HeadSwitchMs, WriteSettleMs)
        {
            ZeroLatencyReads = ZeroLatencyReads,
            ZeroLatencyWrites = ZeroLatencyWrites,
        };
    }
}
