using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;
using StorageLab.DosFs;
using StorageLab.Experiments.Disks;
using StorageLab.Experiments.DosFs;
using StorageLab.Traces;
using StorageLab.Workloads.Models;

namespace StorageLab.Runs.Datasets;

/// <summary>Finds what kind of file a dataset is, and describes it.</summary>
internal static class DatasetInspector
{
    private const int FirstRecords = 10;
    private const int MaxLineCharacters = 300;
    private const int MaxDevicesListed = 30;

    public static (string? Kind, string? Format, DatasetPreview Preview) Inspect(
        InputFile file,
        long mostRecords,
        CancellationToken cancellation
    )
    {
        var preview = new DatasetPreview();
        try
        {
            if (OrNothing(() => Images.Recognizes(file)))
            {
                return (DatasetKinds.Image, "disk-image", preview);
            }

            if (OrNothing(() => DriveFiles.FormatOf(file)) is { } format)
            {
                return (DatasetKinds.Drive, format, DescribeDrive(file));
            }

            if (WorkloadModel.Recognizes(file))
            {
                return (DatasetKinds.Model, "burst-model", DescribeModel(WorkloadModel.Read(file)));
            }

            var head = OrNothing(() => FileHead.Read(file));
            preview = preview with
            {
                Lines =
                [
                    .. (head?.Lines ?? [])
                        .Take(FirstRecords)
                        .Select(line => string.Concat(line.Text.Take(MaxLineCharacters))),
                ],
            };
            if (
                head is not null
                && (RateSweepFormat.Of(head)?.Id ?? (AddressTable.IsNamedIn(head) ? AddressTable.FormatId : null))
                    is { } measured
            )
            {
                return (
                    DatasetKinds.Measurement,
                    measured,
                    DescribeMeasurement(head, preview, _ => cancellation.ThrowIfCancellationRequested())
                );
            }

            if (head is not null && FileSet.IsNamedIn(head) && FileSet.Read(file) is var set)
            {
                return (
                    DatasetKinds.FileSet,
                    "file-sizes",
                    preview with
                    {
                        Facts = [new("Files", set.Sizes.Count, ""), new("Data", set.Sizes.Sum(), "bytes")],
                    }
                );
            }

            return head is not null && ZoneTable.IsNamedIn(head)
                ? (DatasetKinds.Drive, "zone-table", DescribeZones(file, preview))
                : DescribeTrace(file, preview, mostRecords, cancellation);
        }
        catch (InputException fault)
        {
            return (null, null, preview with { Problem = fault.Message });
        }
    }

    // What is not of one kind may be of the next. If it is of none, the trace reader says why.
    private static T? OrNothing<T>(Func<T> recognize)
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

    // A faulty drive is still a drive: it must not be offered as a trace, and drive_member may yet open it.
    private static DatasetPreview DescribeDrive(InputFile file)
    {
        try
        {
            var drive = DriveFiles.TryRead(file)!;
            return new()
            {
                Facts = DriveViews.Facts(drive),
                Warnings = drive.Warnings,
                Records = DriveViews.Zones(drive.Geometry),
                Charts = DriveViews.Charts(drive),
            };
        }
        catch (InputException fault)
        {
            return new() { Problem = fault.Message };
        }
    }

    private static DatasetPreview DescribeMeasurement(FileHead head, DatasetPreview preview, Action<double> progress)
    {
        if (RateSweepFormat.Of(head)?.Read(head, progress) is { } sweep)
        {
            return preview with
            {
                Facts = [new("Samples", sweep.Samples.Count, ""), new("Reaches", sweep.EndBytes, "bytes")],
                Warnings = sweep.Warnings,
                Notes = sweep.Notes,
                Charts = [DriveViews.Sweep(sweep)],
            };
        }

        var table = new AddressTable(head, progress);
        return preview with
        {
            Facts = [new("Zones", table.Zones.Count, ""), new("Heads", table.Heads, "")],
            Warnings = table.Warnings,
        };
    }

    private static DatasetPreview DescribeModel(WorkloadModel model) =>
        new()
        {
            Facts =
            [
                new("Streams", model.Processes.Count, ""),
                new("Requests modelled", model.Processes.Sum(process => process.Requests), ""),
                new("Span", model.DurationS, "s"),
            ],
            Notes = [$"Fitted to {InputException.Quote(model.Source)}."],
            Records = Table.Create(
                "First streams",
                [new("stream", "Stream"), new("op", "Operation"), new("requests", "Requests"), new("fit", "Fit")],
                model
                    .Processes.Take(FirstRecords)
                    .Select(it =>
                        new object?[]
                        {
                            it.Stream,
                            it.Operation.ToString().ToLowerInvariant(),
                            it.Requests,
                            it.Gaps?.Describe(),
                        }
                    )
            ),
        };

    private static DatasetPreview DescribeZones(InputFile file, DatasetPreview preview)
    {
        var table = ZoneTable.Read(file);
        return preview with
        {
            Facts =
            [
                new("Zones", table.Zones.Count, ""),
                new("Cylinders", table.Zones.Sum(zone => (long)zone.Cylinders), ""),
                .. new Metric[] { new("Heads", table.Heads, ""), new("Spindle speed", table.Rpm, "rpm") }.Where(fact =>
                    fact.Value is not null
                ),
            ],
            Warnings = table.Warnings,
            Charts = table is { Heads: { } heads, Rpm: { } rpm }
                ? DriveViews.Charts(table.ToDrive(file.Name, heads, rpm))
                : [],
            Records = Table.Create(
                "First zones",
                [
                    new("cylinders", "Cylinders"),
                    new("sectors_per_track", "Track length", "sectors"),
                    new("track_skew", "Track skew", "sectors"),
                    new("cylinder_skew", "Cylinder skew", "sectors"),
                ],
                table
                    .Zones.Take(FirstRecords)
                    .Select(zone =>
                        new object?[] { zone.Cylinders, zone.SectorsPerTrack, zone.TrackSkew, zone.CylinderSkew }
                    )
            ),
        };
    }

    private static (string Kind, string Format, DatasetPreview Preview) DescribeTrace(
        InputFile file,
        DatasetPreview preview,
        long mostRecords,
        CancellationToken cancellation
    )
    {
        using var reader = new TraceReader(
            file,
            new TraceOptions
            {
                Columns = file
                    .Settings.GetValueOrDefault(TraceOptions.ColumnsSetting)
                    ?.Split(',', StringSplitOptions.TrimEntries),
            },
            _ => cancellation.ThrowIfCancellationRequested()
        );
        var first = new List<TraceRecord>();
        var totals = new TraceTotals();
        var records = 0L;
        for (; records < mostRecords && reader.TryRead(out var record); records++)
        {
            totals.Add(record);
            if (records < FirstRecords)
            {
                first.Add(record);
            }
        }

        var report = reader.Report();
        var more =
            report.Devices.Count > MaxDevicesListed
                ? $" and {NumberText.Plain(report.Devices.Count - MaxDevicesListed)} more"
                : "";
        (TraceFields Needs, Metric Fact)[] facts =
        [
            (TraceFields.None, new("Requests", totals.Requests, "")),
            (TraceFields.Operation, new("Writes", totals.Writes, "")),
            (TraceFields.Size, new("Transferred", (double)totals.Bytes, "bytes")),
            (
                TraceFields.None,
                new("Span", report.Fields.HasFlag(TraceFields.Untimed) ? null : totals.SpanSeconds, "s")
            ),
            (TraceFields.Device, new("Devices", report.Devices.Count, "")),
            (TraceFields.File, new("Files", report.Files.Count, "")),
        ];
        return (
            DatasetKinds.Trace,
            report.Format.Id,
            preview with
            {
                Facts = [.. facts.Where(fact => report.Fields.HasFlag(fact.Needs)).Select(fact => fact.Fact)],
                Notes =
                [
                    .. report.Notes,
                    .. report.Devices.Count == 0
                        ? []
                        : new[] { $"Devices: {string.Join(", ", report.Devices.Take(MaxDevicesListed))}{more}." },
                ],
                Warnings =
                [
                    .. report.Warnings,
                    .. records < mostRecords
                        ? []
                        : new[]
                        {
                            $"These figures cover the first {NumberText.Count(records, "record")} only. Runs read the whole file.",
                        },
                ],
                Records = RecordTable(first, report),
            }
        );
    }

    private static Table RecordTable(List<TraceRecord> records, TraceReport report)
    {
        (TraceFields Needs, Column Column, Func<TraceRecord, object?> Cell)[] all =
        [
            (TraceFields.None, new("time_s", "Time", "s") { Digits = 13 }, record => TimeUnit.ToSeconds(record.TimeNs)),
            (TraceFields.Device, new("device", "Device"), record => report.DeviceName(record.Device)),
            (TraceFields.File, new("file", "File"), record =>
                record.File == TraceRecord.None ? null : report.Files[record.File]
            ),
            (TraceFields.Operation, new("op", "Operation"), record => record.Operation.ToString().ToLowerInvariant()),
            (TraceFields.Offset, new("offset_bytes", "Offset", "bytes"), record =>
                record.OffsetBytes == TraceRecord.None ? null : record.OffsetBytes
            ),
            (TraceFields.Size, new("size_bytes", "Size", "bytes"), record => record.SizeBytes),
            (TraceFields.Response, new("response_ms", "Response", "ms"), record =>
                record.ResponseNs == TraceRecord.None ? null : record.ResponseNs / 1e6
            ),
        ];
        var shown = all.Where(column => report.Fields.HasFlag(column.Needs)).ToList();
        return Table.Create(
            "First records",
            [.. shown.Select(column => column.Column)],
            records.Select(record => shown.Select(column => column.Cell(record)).ToArray())
        );
    }
}
