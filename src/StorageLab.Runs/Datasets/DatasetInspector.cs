using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;
using StorageLab.DosFs;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.DosFs;
using StorageLab.Workloads.Models;

namespace StorageLab.Runs.Datasets;

/// <summary>What an inspection has found. The kind and the format are null if the file could not be read.</summary>
internal sealed record Inspection(string? Kind, string? Format, DatasetPreview Preview);

/// <summary>
/// Finds what kind of file a dataset is, and describes it. The kinds are tried in turn, and a file that is of no other
/// is read as a trace.
/// </summary>
internal static class DatasetInspector
{
    /// <summary>The number of lines, records, streams or zones that a preview shows.</summary>
    public const int RowsShown = 10;

    private const int MaxLineCharacters = 300;

    /// <summary>Inspects a file. Of a trace, it reads no more than <paramref name="maxRecords"/>.</summary>
    public static Inspection Inspect(InputFile file, long maxRecords, CancellationToken cancellation)
    {
        void CheckCancellation(double _) => cancellation.ThrowIfCancellationRequested();

        var preview = new DatasetPreview();
        try
        {
            if (InspectByFileFormat(file) is { } recognized)
            {
                return recognized;
            }

            if (Probe(() => FileHead.Read(file)) is { } head)
            {
                preview = preview with { Lines = FirstLines(head) };
                if (InspectByFirstLines(file, head, preview, CheckCancellation) is { } table)
                {
                    return table;
                }
            }

            return TraceInspector.Inspect(file, preview, maxRecords, CheckCancellation);
        }
        catch (InputException fault)
        {
            return new Inspection(Kind: null, Format: null, preview with { Problem = fault.Message });
        }
    }

    /// <summary>Inspects a disk image, a drive's file or a workload model. Returns null for any other file.</summary>
    private static Inspection? InspectByFileFormat(InputFile file)
    {
        if (Probe(() => Images.Recognizes(file)))
        {
            return new Inspection(DatasetKinds.Image, "disk-image", new DatasetPreview());
        }

        if (Probe(() => DriveFiles.FormatOf(file)) is { } format)
        {
            return new Inspection(DatasetKinds.Drive, format, DescribeDrive(file));
        }

        if (WorkloadModel.Recognizes(file))
        {
            return new Inspection(DatasetKinds.Model, "burst-model", DescribeModel(WorkloadModel.Read(file)));
        }

        return null;
    }

    /// <summary>Inspects a measurement, a list of file sizes or a zone table. Returns null for any other.</summary>
    private static Inspection? InspectByFirstLines(
        InputFile file,
        FileHead head,
        DatasetPreview preview,
        Action<double> progress
    )
    {
        if (RateSweepFormat.Of(head) is { } format)
        {
            var rateSweep = format.Read(head, progress);
            return new Inspection(DatasetKinds.Measurement, format.Id, DescribeRateSweep(rateSweep, preview));
        }

        if (AddressTable.IsNamedIn(head))
        {
            var table = new AddressTable(head, progress);
            return new Inspection(DatasetKinds.Measurement, AddressTable.FormatId, DescribeAddresses(table, preview));
        }

        if (FileSet.IsNamedIn(head))
        {
            return new Inspection(DatasetKinds.FileSet, "file-sizes", DescribeFileSet(FileSet.Read(file), preview));
        }

        if (ZoneTable.IsNamedIn(head))
        {
            return new Inspection(DatasetKinds.Drive, "zone-table", DescribeZones(file, preview));
        }

        return null;
    }

    /// <summary>
    /// Returns the default value if a test finds fault with the file, since the file may yet be of the next kind. If it
    /// is of none, the trace reader says why.
    /// </summary>
    private static T? Probe<T>(Func<T> recognize)
    {
        try
        {
            return recognize();
        }
        catch (InputException)
        {
            return default;
        }
    }

    private static List<string> FirstLines(FileHead head) =>
        [.. head.Lines.Take(RowsShown).Select(line => string.Concat(line.Text.Take(MaxLineCharacters)))];

    // A faulty drive is still a drive: it must not be offered as a trace, and drive_member may yet open it.
    private static DatasetPreview DescribeDrive(InputFile file)
    {
        try
        {
            var drive = DriveFiles.TryRead(file)!;
            return new DatasetPreview
            {
                Facts = DriveViews.Facts(drive),
                Warnings = drive.Warnings,
                Records = DriveViews.Zones(drive.Geometry),
                Charts = DriveViews.Charts(drive),
            };
        }
        catch (InputException fault)
        {
            return new DatasetPreview { Problem = fault.Message };
        }
    }

    private static DatasetPreview DescribeModel(WorkloadModel model)
    {
        Column[] columns =
        [
            new("stream", "Stream"),
            new("op", "Operation"),
            new("requests", "Requests"),
            new("fit", "Fit"),
        ];
        var rows = new List<object?[]>();
        foreach (var process in model.Processes.Take(RowsShown))
        {
            var operation = process.Operation.ToString().ToLowerInvariant();
            rows.Add([process.Stream, operation, process.Requests, process.Gaps?.Describe()]);
        }

        return new DatasetPreview
        {
            Facts =
            [
                new("Streams", model.Processes.Count, ""),
                new("Requests modelled", model.Processes.Sum(process => process.Requests), ""),
                new("Span", model.DurationS, "s"),
            ],
            Notes = [$"Fitted to {InputException.Quote(model.Source)}."],
            Records = Table.Create("First streams", columns, rows),
        };
    }

    private static DatasetPreview DescribeRateSweep(RateSweep rateSweep, DatasetPreview preview) =>
        preview with
        {
            Facts = [new("Samples", rateSweep.Samples.Count, ""), new("Reaches", rateSweep.EndBytes, "bytes")],
            Warnings = rateSweep.Warnings,
            Notes = rateSweep.Notes,
            Charts = [DriveViews.Sweep(rateSweep)],
        };

    private static DatasetPreview DescribeAddresses(AddressTable table, DatasetPreview preview) =>
        preview with
        {
            Facts = [new("Zones", table.Zones.Count, ""), new("Heads", table.Heads, "")],
            Warnings = table.Warnings,
        };

    private static DatasetPreview DescribeFileSet(FileSet files, DatasetPreview preview) =>
        preview with
        {
            Facts = [new("Files", files.Sizes.Count, ""), new("Data", files.Sizes.Sum(), "bytes")],
        };

    private static DatasetPreview DescribeZones(InputFile file, DatasetPreview preview)
    {
        var table = ZoneTable.Read(file);
        var described = preview with { Facts = ListZoneFacts(table), Warnings = table.Warnings };
        if (table is { Heads: { } heads, Rpm: { } rpm })
        {
            var drive = table.ToDrive(file.Name, heads, rpm);
            described = described with { Charts = DriveViews.Charts(drive) };
        }

        return described with
        {
            Records = TabulateFirstZones(table),
        };
    }

    private static List<Metric> ListZoneFacts(ZoneTable table)
    {
        var cylinders = table.Zones.Sum(zone => (long)zone.Cylinders);
        List<Metric> facts = [new("Zones", table.Zones.Count, ""), new("Cylinders", cylinders, "")];
        if (table.Heads is { } heads)
        {
            facts.Add(new Metric("Heads", heads, ""));
        }

        if (table.Rpm is { } rpm)
        {
            facts.Add(new Metric("Spindle speed", rpm, "rpm"));
        }

        return facts;
    }

    private static Table TabulateFirstZones(ZoneTable table)
    {
        Column[] columns =
        [
            new("cylinders", "Cylinders"),
            new("sectors_per_track", "Track length", "sectors"),
            new("track_skew", "Track skew", "sectors"),
            new("cylinder_skew", "Cylinder skew", "sectors"),
        ];
        var rows = table
            .Zones.Take(RowsShown)
            .Select(zone => new object?[] { zone.Cylinders, zone.SectorsPerTrack, zone.TrackSkew, zone.CylinderSkew });
        return Table.Create("First zones", columns, rows);
    }
}
