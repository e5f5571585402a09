using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces;

public delegate void RecordVisitor(in TraceRecord record);

/// <summary>A file, how to read it, and the part of it to use.</summary>
public sealed record TraceSource(InputFile File)
{
    private const int MaxDevicesListed = 12;

    public TraceOptions Options { get; init; } = new();

    public TraceSelection Selection { get; init; } = new();

    private bool HasWindow => Selection.StartSeconds is not null || Selection.EndSeconds is not null;

    /// <summary>Finds which fields the records have, from the start of the file alone.</summary>
    /// <exception cref="InputException">The start of the file cannot be read.</exception>
    public TraceFields Peek()
    {
        using var reader = new TraceReader(File, Options);
        if (reader.StartsQuickly)
        {
            reader.TryRead(out _);
        }

        return reader.Fields;
    }

    /// <summary>
    /// Hands each selected record to <paramref name="visit"/>, in file order, which need not be time order.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or the selection is empty.</exception>
    public TraceReport Scan(RecordVisitor visit, Action<double>? progress = null)
    {
        if (!HasWindow)
        {
            return ScanBetween(long.MinValue, long.MaxValue, visit, progress);
        }

        // The window counts from the earliest record, which an unsorted file may hold anywhere. Finding it takes a pass
        // of its own.
        var earliestNs = FindEarliestNs(share => progress?.Invoke(share / 2));
        var startNs = earliestNs + TimeUnit.ToNanoseconds(Selection.StartSeconds ?? 0);
        var endNs = Selection.EndSeconds is { } end ? earliestNs + TimeUnit.ToNanoseconds(end) : long.MaxValue;
        return ScanBetween(startNs, endNs, visit, share => progress?.Invoke((1 + share) / 2));
    }

    /// <summary>Makes a first pass, which finds the extent of the selection and whether it is in time order.</summary>
    public TraceSurvey Survey(Action<double>? progress = null) => new(this, progress);

    private static string DescribeDevices(IReadOnlyList<string> devices)
    {
        if (devices.Count == 0)
        {
            return "It names no devices.";
        }

        var listed = string.Join(", ", devices.Take(MaxDevicesListed).Select(InputException.Quote));
        var more = devices.Count > MaxDevicesListed ? $" and {devices.Count - MaxDevicesListed} more" : "";
        return $"Its devices are {listed}{more}.";
    }

    private long FindEarliestNs(Action<double> progress)
    {
        using var reader = new TraceReader(File, Options, progress);
        while (reader.TryRead(out _))
        {
            // The reader itself keeps the earliest time.
        }

        return reader.Report().EarliestNs;
    }

    private TraceReport ScanBetween(long startNs, long endNs, RecordVisitor visit, Action<double>? progress)
    {
        using var reader = new TraceReader(File, Options, progress);
        var devices = Selection.Devices is null ? null : new DeviceFilter(Selection.Devices, reader.Devices);
        var selected = 0L;
        var latestNs = long.MinValue;
        while (reader.TryRead(out var record))
        {
            latestNs = Math.Max(latestNs, record.TimeNs);
            var isInWindow = record.TimeNs >= startNs && record.TimeNs < endNs;
            var isOnChosenDevice = devices is null || devices.Includes(record.Device);
            if (isInWindow && isOnChosenDevice && Selection.Includes(record.Operation))
            {
                selected++;
                visit(record);
            }
        }

        var report = reader.Report();
        CheckDevices(report);
        if (selected == 0)
        {
            throw EmptySelectionError(report, latestNs);
        }

        return report;
    }

    private void CheckDevices(TraceReport report)
    {
        if (Selection.Devices?.Except(report.Devices).FirstOrDefault() is { } missing)
        {
            throw new InputException(
                $"{InputException.Quote(File.Name)} has no device {InputException.Quote(missing)}. "
                    + DescribeDevices(report.Devices)
            );
        }
    }

    private InputException EmptySelectionError(TraceReport report, long latestNs)
    {
        var what = Selection.Operations switch
        {
            OperationFilter.Reads => "reads",
            OperationFilter.Writes => "writes",
            OperationFilter.ReadsAndWrites => "reads or writes",
            _ => "records",
        };
        var where = Selection.Devices is null ? "" : " on the chosen devices";
        var spanSeconds = TimeUnit.ToSeconds(latestNs - report.EarliestNs);
        var when = HasWindow ? $" in the chosen window; the trace spans {NumberText.Plain(spanSeconds)} s" : "";
        var message = $"{InputException.Quote(File.Name)} has no {what}{where}{when}.";
        return new InputException(string.Join(' ', report.Warnings.Prepend(message)));
    }

    /// <summary>Tells by a device's index whether it is chosen, and compares each name only once.</summary>
    /// <param name="chosen">The names of the chosen devices.</param>
    /// <param name="names">The reader's list of devices, which grows as it reads.</param>
    private sealed class DeviceFilter(IReadOnlyList<string> chosen, IReadOnlyList<string> names)
    {
        private readonly List<bool> isChosen = [];

        public bool Includes(int device)
        {
            while (isChosen.Count <= device && isChosen.Count < names.Count)
            {
                isChosen.Add(chosen.Contains(names[isChosen.Count]));
            }

            return device < isChosen.Count && isChosen[device];
        }
    }
}
