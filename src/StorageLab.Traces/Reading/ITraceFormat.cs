namespace StorageLab.Traces.Reading;

/// <summary>
/// A trace format. Each class that implements this is found and offered without further registration.
/// </summary>
internal interface ITraceFormat
{
    TraceFormatInfo Info { get; }

    Evidence Evidence { get; }

    /// <summary>
    /// Opens the file, or returns null if it is not in this format. In that case it must not have written to the
    /// context's log.
    /// </summary>
    RecordSource? TryOpen(ReadContext context);
}

/// <summary>What a format recognises its files by. Formats are tried in this order, the surest first.</summary>
internal enum Evidence
{
    /// <summary>The first bytes of a file that need not be text.</summary>
    Magic,

    /// <summary>A fixed header, or values that no other format has.</summary>
    Signature,

    /// <summary>A header that names the columns.</summary>
    Header,
}
