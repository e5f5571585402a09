using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>A text format in which a line is an event: a record may take several lines, and a line may end several records.</summary>
internal abstract class EventSource(ReadContext context, char delimiter, long firstLine)
    : LineSource(context, delimiter, firstLine)
{
    private readonly Queue<TraceRecord> ready = [];
    private bool hasEnded;

    public override bool StartsQuickly => false;

    public sealed override bool TryRead(out TraceRecord record)
    {
        if (ready.TryDequeue(out record) || (!hasEnded && base.TryRead(out record)))
        {
            return true;
        }

        if (!hasEnded)
        {
            hasEnded = true;
            Finish();
        }

        return ready.TryDequeue(out record);
    }

    /// <summary>Returns <see cref="LineSource.Outcome.Nothing"/> for a line that was understood, whether or not it emitted records.</summary>
    protected abstract Outcome Take(Row row);

    /// <summary>Emits what is still waiting at the end of the file.</summary>
    protected abstract void Finish();

    protected void Emit(in TraceRecord record) => ready.Enqueue(record);

    protected sealed override Outcome Parse(Row row, out TraceRecord record)
    {
        var outcome = Take(row);
        Context.Log.SoundLines += outcome == Outcome.Unreadable ? 0 : 1;
        record = default;
        return outcome != Outcome.Unreadable && ready.TryDequeue(out record) ? Outcome.Record : outcome;
    }
}
