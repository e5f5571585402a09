using StorageLab.Traces.Nfs;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// The output of Ellard's nfsdump, with one NFS call or reply a line. <see cref="NfsLine"/> lists the columns.
/// </summary>
internal sealed class EllardNfsFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("nfs", "Ellard NFS");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context) =>
        context.Head.Find(IsCallOrReply) is { } first
            ? new NfsSource(context, first.Delimiter, first.Line.Number)
            : null;

    private static bool IsCallOrReply(string[] fields) =>
        fields is [var time, _, _, "T" or "U", "C2" or "C3" or "R2" or "R3", _, _, _, ..] && FieldText.IsNumber(time);
}
