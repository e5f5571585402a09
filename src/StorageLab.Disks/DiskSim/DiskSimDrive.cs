using StorageLab.Core;

namespace StorageLab.Disks.DiskSim;

/// <summary>Reads a drive from DiskSim's own files: a .parv, or a .diskspecs alone.</summary>
internal static class DiskSimDrive
{
    private const string DiskType = "disksim_disk";
    private const string BusType = "disksim_bus";
    private const string ControllerType = "disksim_ctlr";
    private const int MaxSettingsInWarning = 40;

    // These steer DiskSim's output or its own arithmetic, and say nothing about the drive.
    private static readonly string[] IrrelevantKeys =
    [
        "Print stats",
        "Calc sector by sector",
        "Avg sectors per cylinder",
    ];

    public static Drive Read(InputFile file)
    {
        var blocks = ParameterParser.Parse(file);
        var disks = blocks.FindAll(block => block.Text == DiskType);
        if (disks is not [var disk])
        {
            throw new InputException(
                $"{InputException.Quote(file.Name)} describes {disks.Count} disks (disksim_disk), and one is needed. "
                    + "Give the .parv file of one drive."
            );
        }

        var model = disk["Model"];
        var geometry = DiskSimLayout.Read(model);
        var mechanics = DiskSimMechanics.Read(model["Mechanical Model"], geometry.Cylinders, file) with
        {
            ZeroLatencyReads = disk.GetFlag("Immediate buffer read"),
            ZeroLatencyWrites = disk.GetFlag("Immediate buffer write"),
        };
        var controller = ReadController(disk, blocks);
        var cache = ReadCache(disk);

        // This comes last, since it reports the settings that nothing above has read.
        var warnings = FindWarnings(file, blocks, disk, geometry);
        return new Drive(file.Name, file.Name, geometry)
        {
            Provenance = "Read from DiskSim's parameter files.",
            Mechanics = mechanics,
            Controller = controller,
            Cache = cache,
            Warnings = warnings,
        };
    }

    private static Controller ReadController(ParameterNode disk, List<ParameterNode> blocks)
    {
        var scale = disk.GetNumber("Time scale for overheads", 1);
        var reconnectMs = disk.GetFlag("Never disconnect") ? 0 : ScaledMs("First reselect overhead");
        var perRequestMs = ScaledMs("Per-request overhead time");
        var controller = new Controller
        {
            ReadHit = ReadOverhead("Read hit"),
            ReadMiss = ReadOverhead("Read miss"),
            WriteHit = ReadOverhead("Write hit"),
            WriteMiss = ReadOverhead("Write miss"),
            BusReadSectorMs = ReadBusSectorMs(blocks, "Read block transfer time"),
            BusWriteSectorMs = ReadBusSectorMs(blocks, "Write block transfer time"),
            DataPreparationMs = ScaledMs("Data preparation overhead"),
            ReconnectMs = reconnectMs,
            ReadWatermark = disk.GetFlag("Set watermark by reqsize") ? disk.GetNumber("High (read) water mark") : 0,
            ReadCompletionMs = ScaledMs("Read completion overhead"),
            WriteCompletionMs = ScaledMs("Write completion overhead"),
        };
        if (!disk.GetFlag("Extra write disconnect"))
        {
            return controller;
        }

        // Such a drive lets go of the bus after the command, starts its seek, and comes back for the data.
        var commandMs = perRequestMs + ScaledMs("Extradisc command overhead");
        return controller with
        {
            WriteHit = new Overhead(commandMs, commandMs),
            WriteMiss = new Overhead(commandMs, commandMs),
            StreamsWrites = true,
            WriteSeekDelayMs = ScaledMs("Extradisc seek delta"),
            WriteDataDelayMs =
                ScaledMs("Extradisc disconnect overhead") + ScaledMs("Extradisc inter-disconnect delay") + reconnectMs,
        };

        double ScaledMs(string key) => scale * disk.GetNumber(key);

        Overhead ReadOverhead(string kind) =>
            new(
                AfterRead: perRequestMs + ScaledMs($"{kind} over. after read"),
                AfterWrite: perRequestMs + ScaledMs($"{kind} over. after write")
            );
    }

    /// <summary>Returns the time to send a sector, which the slowest of disk, controller and bus sets.</summary>
    private static double ReadBusSectorMs(List<ParameterNode> blocks, string key) =>
        blocks
            .Where(block => block.Text is BusType or ControllerType or DiskType)
            .Max(block => Math.Max(block.GetNumber(key), block.GetNumber("Bulk sector transfer time")));

    private static Cache ReadCache(ParameterNode disk) =>
        new()
        {
            Segments = disk.GetFlag("Enable caching in buffer") ? disk.GetInteger("Number of buffer segments") : 0,
            SegmentSectors = disk.GetInteger("Segment size (in blks)"),
            WriteSegments = disk.GetInteger("Maximum number of write segments", 1),
            SeparateWriteSegment = disk.GetFlag("Use separate write segment"),
            ReadsHitWrittenData = disk.GetFlag("Allow read hits on write data"),
            ReadAhead = ToReadAheadLimit(disk.GetInteger("Buffer continuous read", 0)),
            MaxReadAheadSectors = disk.GetInteger("Maximum read-ahead (blks)", 0),
            ReadAheadOverRequested = disk.GetNumber("Read-ahead over requested") > 0,
            ReadAheadOnHit = disk.GetFlag("Read-ahead on idle hit"),
            ReadsPassingSectors = disk.GetFlag("Read any free blocks"),
            WriteBack = (WriteBack)disk.GetInteger("Fast write level", 0),
        };

    // Levels 0 to 3 are the enum's values. Level 4 stays ahead of a sequential stream, but the drives that have it were
    // measured to read on as far as they may, as at level 3.
    private static ReadAheadLimit ToReadAheadLimit(int level) =>
        (ReadAheadLimit)Math.Min(level, (int)ReadAheadLimit.SegmentFull);

    private static List<string> FindWarnings(
        InputFile file,
        List<ParameterNode> blocks,
        ParameterNode disk,
        Geometry geometry
    )
    {
        var warnings = new List<string>();
        var ignored = ListIgnoredSettings(disk);
        if (ignored.Count > 0)
        {
            warnings.Add(
                $"The model ignores these settings of {InputException.Quote(file.Name)}: {string.Join(", ", ignored)}. "
                    + "The driver, the workload and the array are the experiment's own."
            );
        }

        var model = disk["Model"];
        if (model["Mechanical Model"].GetNumber(DiskSimMechanics.SettlingKey) < 0)
        {
            warnings.Add(
                $"'{DiskSimMechanics.SettlingKey}' is negative and is taken as zero: "
                    + "no write settles faster than a read."
            );
        }

        var blockCount = model["Block count"];
        if (blockCount.ToNumber() > geometry.CapacitySectors)
        {
            warnings.Add(
                $"'Block count' is {blockCount.Text}, but the zones hold only {geometry.CapacitySectors} blocks. "
                    + "The zones are used."
            );
        }

        if (!blocks.Exists(block => block.Text == BusType))
        {
            warnings.Add(
                "The file describes no bus. If the drive's .parv gives a transfer time for it, use that file."
            );
        }

        return warnings;
    }

    /// <summary>Returns the quoted keys of the settings that would affect the drive, and have not been read.</summary>
    private static List<string> ListIgnoredSettings(ParameterNode disk)
    {
        var model = disk["Model"];
        var layout = model["Layout Model"];
        ParameterNode[] driveBlocks = [disk, model, layout, model["Mechanical Model"], .. layout["Zones"].Items];
        var ignored = driveBlocks
            .SelectMany(block => block.UnusedSettings)
            .Where(setting => !IsOff(setting.Value) && !IrrelevantKeys.Contains(setting.Key));
        var keys = ignored.Select(setting => InputException.Quote(setting.Key)).Distinct();
        return [.. keys.Take(MaxSettingsInWarning)];
    }

    /// <summary>Returns whether a setting is zero. A setting that is off needs no model.</summary>
    private static bool IsOff(ParameterNode setting) => setting.Text.Trim('0', '.').Length == 0;
}
