using StorageLab.Core;

namespace StorageLab.Disks.DiskSim;

/// <summary>Reads a drive from DiskSim's own files: a .parv, or a .diskspecs alone.</summary>
internal static class DiskSimDrive
{
    // These steer DiskSim's output or its own arithmetic, and say nothing about the drive.
    private static readonly string[] Immaterial = ["Print stats", "Calc sector by sector", "Avg sectors per cylinder"];

    public static Drive Read(InputFile file)
    {
        var blocks = new ParameterFile(file).Blocks;
        var disks = blocks.FindAll(block => block.Text == "disksim_disk");
        var disk = disks is [var only]
            ? only
            : throw new InputException(
                $"{InputException.Quote(file.Name)} describes {disks.Count} disks (disksim_disk), and one is needed. Give the .parv file of one drive."
            );
        var model = disk["Model"];
        var geometry = DiskSimModel.ReadGeometry(model);
        var drive = new Drive(file.Name, file.Name, geometry)
        {
            Provenance = "Read from DiskSim's parameter files.",
            Mechanics = DiskSimModel.ReadMechanics(model["Mechanical Model"], geometry.Cylinders, file) with
            {
                ZeroLatencyReads = disk.Flag("Immediate buffer read"),
                ZeroLatencyWrites = disk.Flag("Immediate buffer write"),
            },
            Controller = ReadController(disk, blocks),
            Cache = ReadCache(disk),
        };

        // A setting that is off needs no model.
        var ignored = new[] { disk, model, model["Layout Model"], model["Mechanical Model"] }
            .Concat(model["Layout Model"]["Zones"].Items)
            .SelectMany(block => block.Unused)
            .Where(key => key.Value.Text.Trim('0', '.').Length > 0 && !Immaterial.Contains(key.Key))
            .Select(key => InputException.Quote(key.Key))
            .Distinct()
            .Take(40)
            .ToList();
        return drive with
        {
            Warnings =
            [
                .. ignored.Count == 0
                    ? []
                    : new[]
                    {
                        $"The model ignores these settings of {InputException.Quote(file.Name)}: {string.Join(", ", ignored)}. The driver, the workload and the array are the experiment's own.",
                    },
                .. model["Mechanical Model"].Number(DiskSimModel.Settling) >= 0
                    ? []
                    : new[]
                    {
                        $"'{DiskSimModel.Settling}' is negative and is taken as zero: no write settles faster than a read.",
                    },
                .. model["Block count"].AsNumber <= geometry.CapacitySectors
                    ? []
                    : new[]
                    {
                        $"'Block count' is {model["Block count"].Text}, but the zones hold only {geometry.CapacitySectors} blocks. The zones are used.",
                    },
                .. blocks.Exists(block => block.Text == "disksim_bus")
                    ? []
                    : new[]
                    {
                        "The file describes no bus. If the drive's .parv gives a transfer time for it, use that file.",
                    },
            ],
        };
    }

    private static Controller ReadController(Node disk, List<Node> blocks)
    {
        var scale = disk.Number("Time scale for overheads", 1);
        double Time(string key) => scale * disk.Number(key);
        Overhead Pair(string key) =>
            new(
                Time("Per-request overhead time") + Time($"{key} over. after read"),
                Time("Per-request overhead time") + Time($"{key} over. after write")
            );

        // The slowest of disk, controller and bus sets the pace.
        double Bus(string key) =>
            blocks
                .Where(block => block.Text is "disksim_bus" or "disksim_ctlr" or "disksim_disk")
                .Max(block => Math.Max(block.Number(key), block.Number("Bulk sector transfer time")));

        var reconnectMs = disk.Flag("Never disconnect") ? 0 : Time("First reselect overhead");
        var controller = new Controller
        {
            ReadHit = Pair("Read hit"),
            ReadMiss = Pair("Read miss"),
            WriteHit = Pair("Write hit"),
            WriteMiss = Pair("Write miss"),
            BusReadSectorMs = Bus("Read block transfer time"),
            BusWriteSectorMs = Bus("Write block transfer time"),
            DataPreparationMs = Time("Data preparation overhead"),
            ReconnectMs = reconnectMs,
            ReadWatermark = disk.Flag("Set watermark by reqsize") ? disk.Number("High (read) water mark") : 0,
            ReadCompletionMs = Time("Read completion overhead"),
            WriteCompletionMs = Time("Write completion overhead"),
        };
        if (!disk.Flag("Extra write disconnect"))
        {
            return controller;
        }

        // Such a drive lets go of the bus after the command, starts its seek, and comes back for the data.
        var command = Time("Per-request overhead time") + Time("Extradisc command overhead");
        return controller with
        {
            WriteHit = new(command, command),
            WriteMiss = new(command, command),
            StreamsWrites = true,
            WriteSeekDelayMs = Time("Extradisc seek delta"),
            WriteDataDelayMs =
                Time("Extradisc disconnect overhead") + Time("Extradisc inter-disconnect delay") + reconnectMs,
        };
    }

    private static Cache ReadCache(Node disk) =>
        new()
        {
            Segments = disk.Flag("Enable caching in buffer") ? disk.Whole("Number of buffer segments") : 0,
            SegmentSectors = disk.Whole("Segment size (in blks)"),
            WriteSegments = disk.Whole("Maximum number of write segments", 1),
            SeparateWriteSegment = disk.Flag("Use separate write segment"),
            ReadsHitWrittenData = disk.Flag("Allow read hits on write data"),

            // Level 4 stays ahead of a sequential stream. The drives that have it were measured to read on as far as they may, as at level 3.
            ReadAhead = (ReadAheadLimit)
                Math.Min(disk.Whole("Buffer continuous read", 0), (int)ReadAheadLimit.SegmentFull),
            MaxReadAheadSectors = disk.Whole("Maximum read-ahead (blks)", 0),
            ReadAheadOverRequested = disk.Number("Read-ahead over requested") > 0,
            ReadAheadOnHit = disk.Flag("Read-ahead on idle hit"),
            ReadsPassingSectors = disk.Flag("Read any free blocks"),
            WriteBack = (WriteBack)disk.Whole("Fast write level", 0),
        };
}
