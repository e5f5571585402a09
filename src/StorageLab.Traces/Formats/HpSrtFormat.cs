using StorageLab.Traces.Reading;
using StorageLab.Traces.Srt;

namespace StorageLab.Traces.Formats;

/// <summary>
/// The SRT traces of HP Labs. A text header runs up to a form feed, and records of big-endian 32-bit words follow.
/// </summary>
internal sealed class HpSrtFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("srt", "HP SRT");

    public Evidence Evidence => Evidence.Magic;

    public RecordSource? TryOpen(ReadContext context)
    {
        using var content = context.OpenContent();
        return content.Start.Span.StartsWith("$$TR_IOREC"u8) ? new SrtSource(context) : null;
    }
}
