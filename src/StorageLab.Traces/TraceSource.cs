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

    /// <summary>Finds what the records hold, from the start of the file alone.</summary>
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

    /// <summary>Hands each selected record to <paramref name="visit"/>, in file order, which need not be time order.</summary>
    /// <exception cref="InputException">The file cannot be read, or the selection is empty.</exception>
    public TraceReport Scan(RecordVisitor visit, Action<double>? progress = null)
    {
        var startNs = long.MinValue;
        var endNs = long.MaxValue;
        if (Selection.StartSeconds is not null || Selection.EndSeconds is not null)
        {
            // The window counts from the earliest record, which an unsorted file may hold anywhere.
            var whole = progress;
            var earliestNs = EarliestNs(share => whole?.Invoke(share / 2));
            startNs = earliestNs + TimeUnit.ToNanoseconds(Selection.StartSeconds ?? 0);
            endNs = Selection.EndSeconds is { } end ? earliestNs + TimeUnit.ToNanoseconds(end) : endNs;
            progress = share => whole?.Invoke((1 + share) / 2);
        }

        using var reader = new TraceReader(File, Options, progress);
        var deviceIsChosen = new List<bool>();
        var selected = 0L;
        var latestNs = long.MinValue;
        while (reader.TryRead(out var record))
        {
            latestNs = Math.Max(latestNs, record.TimeNs);
            if (
                record.TimeNs >= startNs
                && record.TimeNs < endNs
                && Selection.Includes(record.Operation)
                && (Selection.Devices is null || IsChosen(record.Device, reader.Devices, deviceIsChosen))
            )
            {
                selected++;
                visit(record);
            }
        }

        var report = reader.Report();
        CheckDevices(report);
        return selected > 0 ? report : throw NothingSelected(report, latestNs);
    }

    /// <summary>A first pass, which finds the extent of the selection and whether it is in time order.</summary>
    public TraceSurvey Survey(Action<double>? progress = null) => new(this, progress);

    private long EarliestNs(Action<double> progress)
    {
        using var reader = new TraceReader(File, Options, progress);
        while (reader.TryRead(out _)) { }

        return reader.Report().EarliestNs;
    }

    private bool IsChosen(int device, IReadOnlyList<string> names, List<bool> known)
    {
        while (known.Count < names.Count)
        {
            known.Add(Selection.Devices!.Contains(names[known.Count]));
        }

        return device < known.Count && known[device];
    }

    private void CheckDevices(TraceReport report)
    {
        if (Selection.Devices?.Except(report.Devices).FirstOrDefault() is not { } missing)
        {
            return;
        }

        var more =
            report.Devices.Count > MaxDevicesListed ? $" and {report.Devices.Count - MaxDevicesListed} more" : "";
        var present =
            report.Devices.Count == 0
                ? "It names no devices."
                : $"Its devices are {string.Join(", ", report.Devices.Take(MaxDevicesListed).Select(InputException.Quote))}{more}.";
        throw new InputException(
            $"{InputException.Quote(File.Name)} has no device {InputException.Quote(missing)}. {present}"
        );
    }

    private InputException NothingSelected(TraceReport report, long latestNs)
    {
        var what = Selection.Operations switch
        {
            OperationFilter.Reads => "reads",
            OperationFilter.Writes => "writes",
            OperationFilter.ReadsAndWrites => "reads or writes",
            _ => "records",
        };
        var where = Selection.Devices is null ? "" : " on the chosen devices";
        var when = Selection is { StartSeconds: null, EndSeconds: null }
            ? ""
            : $" in the chosen window; the trace spans {NumberText.Plain(TimeUnit.ToSeconds(latestNs - report.EarliestNs))} s";
        return new InputException(
            string.Join(' ', report.Warnings.Prepend($"{InputException.Quote(File.Name)} has no {what}{where}{when}."))
        );
    }
}
