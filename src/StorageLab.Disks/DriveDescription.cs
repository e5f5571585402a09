using System.Text.Json;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks;

/// <summary>A drive as JSON that users can edit.</summary>
public sealed record DriveDescription
{
    public const string FormatName = "storagelab-drive";
    public const int CurrentVersion = 1;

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

    /// <summary>Null for all that the zones hold.</summary>
    public long? CapacitySectors { get; init; }

    public Sparing Sparing { get; init; } = new();

    public double HeadSwitchMs { get; init; }

    public double WriteSettleMs { get; init; }

    public bool ZeroLatencyReads { get; init; }

    public bool ZeroLatencyWrites { get; init; }

    public Controller Controller { get; init; } = new();

    public Cache Cache { get; init; } = new();

    public required IReadOnlyList<Zone> Zones { get; init; }

    /// <summary>Pairs of a distance in cylinders and a time in ms; null for a drive that cannot be simulated.</summary>
    public IReadOnlyList<double[]>? SeekMs { get; init; }

    public static void Write(Stream stream, Drive drive)
    {
        var disk = drive.Geometry;
        var mechanics = drive.Mechanics;
        var whole = new Geometry(disk.Zones, disk.Heads, disk.Rpm, disk.SectorBytes, disk.Sparing);
        JsonSerializer.Serialize(
            stream,
            new DriveDescription
            {
                Name = drive.Name,
                Provenance = drive.Provenance,
                Approximated = drive.Approximated,
                Heads = disk.Heads,
                Rpm = disk.Rpm,
                SectorBytes = disk.SectorBytes,
                CapacitySectors = disk.CapacitySectors < whole.CapacitySectors ? disk.CapacitySectors : null,
                Sparing = disk.Sparing,
                HeadSwitchMs = mechanics?.HeadSwitchMs ?? 0,
                WriteSettleMs = mechanics?.WriteSettleMs ?? 0,
                ZeroLatencyReads = mechanics?.ZeroLatencyReads ?? false,
                ZeroLatencyWrites = mechanics?.ZeroLatencyWrites ?? false,
                Controller = drive.Controller,
                Cache = drive.Cache,
                Zones = disk.Zones,
                SeekMs = mechanics?.Seek.Points.Select(point => new[] { point.Distance, point.Ms }).ToList(),
            },
            Indented
        );
    }

    internal static Drive Read(InputFile file)
    {
        var it = JsonInput.Read<DriveDescription>(file, FormatName, CurrentVersion, "a drive");
        if (
            it.Zones.Any(zone => zone is null || zone.Defects.Contains(null))
            || it.SeekMs?.Any(point => point is not [>= 1 and < 1e9 and var distance, _] || !double.IsInteger(distance))
                == true
        )
        {
            throw new InputException(
                "A zone or a defect is null, or an entry of seek_ms is not a whole distance of 1 or more and a time."
            );
        }

        return new Drive(
            file.Name,
            it.Name ?? file.Name,
            new Geometry(it.Zones, it.Heads, it.Rpm, it.SectorBytes, it.Sparing, it.CapacitySectors)
        )
        {
            Provenance = it.Provenance ?? "",
            Approximated = it.Approximated,
            Mechanics = it.SeekMs is null
                ? null
                : new Mechanics(
                    new SeekCurve(it.SeekMs.Select(point => ((long)point[0], point[1]))),
                    it.HeadSwitchMs,
                    it.WriteSettleMs
                )
                {
                    ZeroLatencyReads = it.ZeroLatencyReads,
                    ZeroLatencyWrites = it.ZeroLatencyWrites,
                },
            Controller = it.Controller,
            Cache = it.Cache,
        };
    }
}
