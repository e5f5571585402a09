using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>
/// Reads a text format in which each line is an event. A record may take several lines, and a line may complete several
/// records.
/// </summary>
internal abstract class EventSource(ReadContext context, char delimiter, long firstLine)
    : LineSource(context, delimiter, firstLine)
{
    private readonly Queue<TraceRecord> ready = [];
    private bool hasEnded;

    public override bool StartsQuickly => false;

    public sealed override bool TryRead(out TraceRecord record)
    {
        if (ready.TryDequeue(out record))
        {
            return true;
        }

        if (hasEnded)
        {
            return false;
        }

        if (base.TryRead(out record))
        {
            return true;
        }

        hasEnded = true;
        Finish();
        return ready.TryDequeue(out record);
    }

    /// <summary>
    /// Reads one line, and emits the records that it completes. Returns <see cref="LineSource.Outcome.NoRecord"/> for
    /// every line that it understands, even one that emits records.
    /// </summary>
    protected abstract Outcome ReadEvent(Row row);

    /// <summary>Emits what is still waiting at the end of the file.</summary>
    protected abstract void Finish();

    protected void Emit(in TraceRecord record) => ready.Enqueue(record);

    protected sealed override Outcome Parse(Row row, out TraceRecord record)
    {
        record = default;
        var outcome = ReadEvent(row);
        if (outcome == Outcome.Unreadable)
        {
            return outcome;
        }

        Context.Log.ReadableLines++;
        return ready.TryDequeue(out record) ? Outcome.Record : outcome;
    }
}
