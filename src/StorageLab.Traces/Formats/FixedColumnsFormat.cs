using StorageLab.Core.Text;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>
/// A format with fixed columns, which is known by the shape of its lines. Under any header but its own, the file is a
/// table instead.
/// </summary>
internal abstract class FixedColumnsFormat : ITraceFormat
{
    public abstract TraceFormatInfo Info { get; }

    public Evidence Evidence => Evidence.Signature;

    /// <summary>
    /// The column names that the format's publisher uses, spelt as <see cref="ColumnName.Key"/> gives them. It is empty
    /// if the format has no header.
    /// </summary>
    protected virtual string[] Header => [];

    public RecordSource? TryOpen(ReadContext context)
    {
        if (FormatDetection.FindFirstOfManyRecords(context, IsRecord) is not { } first)
        {
            return null;
        }

        var (line, delimiter) = first;
        var rows = FormatDetection.RowsFrom(context, line, delimiter).FindAll(IsRecord);
        var hasOwnHeader = Header.Length > 0 && FormatDetection.HasHeaderAbove(context, line, delimiter, Header);
        var isGuess = !context.IsFormatChosen && !hasOwnHeader;
        if (isGuess && (FormatDetection.HasAnyHeaderAbove(context, line, delimiter) || !IsPlausible(rows)))
        {
            return null;
        }

        var firstLine = FormatDetection.SkipTitles(context, line);
        if (isGuess)
        {
            context.Log.Note(
                "The format was told from the shape of the lines alone. "
                    + "If the columns below are wrong, set format or columns."
            );
        }

        var layout = new TableLayout
        {
            Delimiter = delimiter,
            FirstLine = firstLine,
            Width = 0,
            Time = 0,
            TimeUnit = TimeUnit.Second,
        };
        return new TableSource(context, CompleteLayout(layout, rows, context));
    }

    /// <summary>Tells whether the fields of a line have the shape of a record.</summary>
    protected abstract bool IsRecord(string[] fields);

    /// <summary>Tells the format from others of its shape, by the values of the first records.</summary>
    protected virtual bool IsPlausible(List<string[]> rows) => true;

    /// <summary>
    /// Adds the width and the columns to a layout. As it is given, it has only a time in seconds, in column 0.
    /// </summary>
    protected abstract TableLayout CompleteLayout(TableLayout layout, List<string[]> rows, ReadContext context);
}
