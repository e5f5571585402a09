using StorageLab.Core;
using StorageLab.Core.Packing;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>The state that one pass over a file shares among its format, its parser and its reader.</summary>
internal sealed class ReadContext(InputFile file, TraceOptions options, Action<double>? progress)
{
    private FileHead? head;

    public TraceOptions Options => options;

    /// <summary>Quoted, for messages.</summary>
    public string FileName => InputException.Quote(file.Name);

    /// <summary>Throws for a file that is not text.</summary>
    public FileHead Head => head ??= FileHead.Read(file);

    public string Storage => head?.Storage is { Length: > 0 } storage ? $" ({storage})" : "";

    public ReadLog Log { get; } = new(file.Name, options.MaxBadLinesPercent);

    public NameTable Devices { get; } = new("devices", 1_000_000);

    public NameTable Files { get; } = new("files", 20_000_000);

    public OperationNames Operations { get; } = new();

    public long SectorBytes => Tables.SizeUnit.Sectors.InBytes(options);

    public LineReader OpenLines() => new(file, progress);

    public ContentStream OpenContent() => new(file);

    public void Report(double share) => progress?.Invoke(share);

    /// <summary>A context for an earlier pass, whose log and names are thrown away. It can be cancelled, and shows no progress.</summary>
    public ReadContext ForLookAhead() => new(file, options with { MaxBadLinesPercent = 100 }, _ => Report(0));
}
