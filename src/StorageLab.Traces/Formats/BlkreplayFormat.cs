using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>blkreplay's load files: any prose, a header, then seconds ; sector ; sectors ; operation.</summary>
internal sealed class BlkreplayFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("blkreplay", "blkreplay");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        var header = context.Head.Find(fields => Shapes.StartsWithNames(fields, "start", "sector", "length", "op"));
        if ((header ?? context.Head.Find(IsRecord)) is not var (line, delimiter))
        {
            return null;
        }

        // Without its header it is known by its semicolons and its fractions of seconds; SPC saved with semicolons has a whole number there.
        if (
            header is null
            && context.Options.Format is null
            && (
                delimiter != ';'
                || Shapes.AreWhole(line.Split(';')[0])
                || Shapes.HasHeaderAbove(context, line, delimiter)
            )
        )
        {
            return null;
        }

        var layout = new TableLayout
        {
            Delimiter = delimiter,
            FirstLine = header is null ? Shapes.FirstLine(context, line) : line.Number + 1,
            Width = 4,
            AllowsMore = true,
            Time = 0,
            TimeUnit = TimeUnit.Second,
            Offset = 1,
            OffsetUnit = SizeUnit.Sectors,
            Size = 2,
            SizeUnit = SizeUnit.Sectors,
            Operation = 3,
        };

        // The sixth column is the measured duration; a load that was converted without one has zeros there.
        const int Duration = 5;
        var isMeasured = TableDialect
            .Sample(context, layout, Duration)
            .Any(cell => cell.Text.AsSpan().ContainsAnyInRange('1', '9'));
        return new TableSource(context, isMeasured ? layout with { Response = Duration } : layout);
    }

    private static bool IsRecord(string[] fields) =>
        fields is [var start, var sector, var length, var operation, ..]
        && Shapes.AreNumbers(start, sector, length)
        && Shapes.IsReadOrWrite(operation);
}
