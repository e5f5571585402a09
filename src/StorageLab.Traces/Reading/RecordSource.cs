namespace StorageLab.Traces.Reading;

/// <summary>The records of one open file.</summary>
internal abstract class RecordSource : IDisposable
{
    public abstract TraceFields Fields { get; }

    /// <summary>Whether the first record is sure to be found without a long read.</summary>
    public virtual bool StartsQuickly => true;

    public abstract bool TryRead(out TraceRecord record);

    public abstract void Dispose();
}
