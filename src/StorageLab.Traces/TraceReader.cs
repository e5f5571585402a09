using StorageLab.Core;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces;

/// <summary>Streams all the records of a trace, in file order.</summary>
public sealed class TraceReader : IDisposable
{
    private readonly ReadContext context;
    private readonly TraceFormatInfo format;
    private readonly RecordSource source;
    private long earliestNs = long.MaxValue;
    private long latestNs = long.MinValue;
    private long otherRecords;

    /// <summary><paramref name="progress"/> is called now and then with the share read; it may throw to stop.</summary>
    /// <exception cref="InputException">The file is in no known format.</exception>
    public TraceReader(InputFile file, TraceOptions? options = null, Action<double>? progress = null)
    {
        context = new ReadContext(file, options ?? new TraceOptions(), progress);
        (format, source) = TraceFormats.Open(context);
    }

    public TraceFields Fields => source.Fields;

    internal bool StartsQuickly => source.StartsQuickly;

    /// <summary>The names met so far.</summary>
    public IReadOnlyList<string> Devices => context.Devices.Names;

    /// <exception cref="InputException">The file is damaged, ambiguous or holds no record.</exception>
    public bool TryRead(out TraceRecord record)
    {
        if (!source.TryRead(out record))
        {
            context.Log.Finish();
            return false;
        }

        context.Log.Records++;
        otherRecords += record.IsRequest ? 0 : 1;
        earliestNs = Math.Min(earliestNs, record.TimeNs);
        latestNs = Math.Max(latestNs, record.TimeNs);
        return true;
    }

    /// <summary>Covers the records read so far.</summary>
    public TraceReport Report() =>
        new()
        {
            Format = format,
            Fields = Fields,
            Devices = context.Devices.Names,
            Files = context.Files.Names,
            Notes = [$"Read as {format.Title}{context.Storage}.", .. context.Log.Notes, .. context.Operations.Notes()],
            Warnings = [.. context.Log.Warnings(), .. context.Operations.Warnings(), .. DoubtsOnSpan()],
            EarliestNs = earliestNs,
            OtherRecords = otherRecords,
            SkippedLines = context.Log.SkippedLines,
        };

    public void Dispose() => source.Dispose();

    private string[] DoubtsOnSpan() =>
        ((double)latestNs - earliestNs) / TimeUnit.Day.Nanoseconds / 365.25 is > 5 and var years
            ?
            [
                $"The trace spans {years:0} years. Look for a stray time, such as a zero among dates, and check time_unit.",
            ]
            : [];
}
