using StorageLab.Core;
using StorageLab.Core.Packing;
using StorageLab.Core.Text;
using StorageLab.Disks.DiskSim;

namespace StorageLab.Disks;

/// <summary>Files that describe a whole drive: StorageLab's JSON, or DiskSim's files, loose or in an archive.</summary>
public static class DriveFiles
{
    /// <summary>"drive" or "disksim-drive"; null for any other file, such as a zone table.</summary>
    public static string? FormatOf(InputFile file) =>
        SmallArchive.TryRead(file, IsEntry) is not null ? "disksim-drive"
        : JsonInput.Names(file, DriveDescription.FormatName) ? "drive"
        : FileHead.Read(file).Lines is var lines
        && lines.Any(line =>
            line.Text.TrimStart().StartsWith("disksim_", StringComparison.Ordinal)
            || line.Text.TrimStart().StartsWith("dm_disk", StringComparison.Ordinal)
        )
            ? "disksim-drive"
        : lines[0].Text.TrimStart().StartsWith('{')
        && lines.Any(line => line.Text.Contains("\"zones\"", StringComparison.Ordinal))
            ? "drive"
        : null;

    /// <summary>Null if the file has neither format. <see cref="InputFile.Member"/> picks among an archive's drives.</summary>
    /// <exception cref="InputException">The description is wrong.</exception>
    public static Drive? TryRead(InputFile file)
    {
        var drive = FormatOf(file) switch
        {
            null => null,
            "drive" => DriveDescription.Read(file),
            _ => DiskSimDrive.Read(SmallArchive.TryRead(file, IsEntry) is { } members ? Entry(file, members) : file),
        };
        return drive is null || Fault(drive) is not { } fault
            ? drive
            : throw new InputException($"In {InputException.Quote(file.Name)}, {fault}.");
    }

    private static bool IsEntry(string name) =>
        name.EndsWith(".parv", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".diskspecs", StringComparison.OrdinalIgnoreCase);

    private static InputFile Entry(InputFile archive, IReadOnlyList<InputFile> members)
    {
        var entries = members
            .Where(member =>
                archive.Member is { } wanted
                    ? member.Name == wanted || Path.GetFileName(member.Name) == wanted
                    : IsEntry(member.Name)
            )
            .ToList();
        var whole = entries.FindAll(entry => entry.Name.EndsWith(".parv", StringComparison.OrdinalIgnoreCase));
        return (whole.Count > 0 ? whole : entries) is [var only]
            ? only
            : throw new InputException(
                $"{InputException.Quote(archive.Name)} holds {string.Join(", ", members.Where(it => IsEntry(it.Name)).Take(20).Select(it => InputException.Quote(it.Name)))}. Name one with drive_member."
            );
    }

    private static string? Fault(Drive drive)
    {
        var costs = drive.Controller;
        var cache = drive.Cache;
        double[] times =
        [
            .. new[] { costs.ReadHit, costs.ReadMiss, costs.WriteHit, costs.WriteMiss }.SelectMany(overhead =>
                new[] { overhead.AfterRead, overhead.AfterWrite }
            ),
            costs.BusReadSectorMs,
            costs.BusWriteSectorMs,
            costs.DataPreparationMs,
            costs.ReconnectMs,
            costs.WriteDataDelayMs,
            costs.WriteSeekDelayMs,
            costs.ReadCompletionMs,
            costs.WriteCompletionMs,
            drive.Mechanics?.HeadSwitchMs ?? 0,
            drive.Mechanics?.WriteSettleMs ?? 0,
        ];
        return times.Any(ms => ms is not (>= 0 and <= 1e6))
                ? "an overhead, a bus time, the head switch or the settling is negative or over 1,000,000 ms"
            : costs.ReadWatermark is not (>= 0 and <= 1) ? "the read watermark is not from 0 to 1"
            : cache
                is not {
                    Segments: >= 0 and <= 1024,
                    SegmentSectors: >= 0,
                    WriteSegments: >= 1,
                    MaxReadAheadSectors: >= 0
                }
            || !Enum.IsDefined(cache.ReadAhead)
            || !Enum.IsDefined(cache.WriteBack)
            || !Enum.IsDefined(drive.Geometry.Sparing.Region)
                ? "the cache needs 0 to 1,024 segments, one or more for writes, sizes that are not negative, and known policies"
            : null;
    }
}
