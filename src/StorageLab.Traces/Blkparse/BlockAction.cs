namespace StorageLab.Traces.Blkparse;

/// <summary>
/// The events in a request's life that the reader uses. Each value is the letter that blkparse prints.
/// </summary>
internal enum BlockAction : ushort
{
    Queue = 'Q',
    Dispatch = 'D',

    /// <summary>A dispatched request is put back in the queue.</summary>
    Requeue = 'R',
    Complete = 'C',
}
