using StorageLab.Core.Text;
using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>A format with fixed columns, which is known by the shape of its lines. Under any header but its own, the file is a table instead.</summary>
internal abstract class FixedColumnsFormat : ITraceFormat
{
    public abstract TraceFormatInfo Info { get; }

    public Evidence Evidence => Evidence.Signature;

    /// <summary>The names, as <see cref="ColumnName.Key"/> gives them, with which the format's publisher heads it; empty if there are none.</summary>
    protected virtual string[] Header => [];

    public RecordSource? TryOpen(ReadContext context)
    {
        if (Shapes.Mostly(context, IsRecord) is not var (line, delimiter))
        {
            return null;
        }

        var hasOwnHeader = Header.Length > 0 && Shapes.HasHeaderAbove(context, line, delimiter, Header);
        var rows = Shapes.Rows(context, line, delimiter).FindAll(IsRecord);
        if (
            context.Options.Format is null
            && !hasOwnHeader
            && (Shapes.HasHeaderAbove(context, line, delimiter) || !IsPlausible(rows))
        )
        {
            return null;
        }

        var start = new TableLayout
        {
            Delimiter = delimiter,
            FirstLine = Shapes.FirstLine(context, line),
            Width = 0,
            Time = 0,
            TimeUnit = TimeUnit.Second,
        };
        if (context.Options.Format is null && !hasOwnHeader)
        {
            context.Log.Note(
                "The format was told from the shape of the lines alone. If the columns below are wrong, set format or columns."
            );
        }

        return new TableSource(context, Complete(start, rows, context));
    }

    protected abstract bool IsRecord(string[] fields);

    /// <summary>Tells the format from others of its shape, by the values of the first records.</summary>
    protected virtual bool IsPlausible(List<string[]> rows) => true;

    protected abstract TableLayout Complete(TableLayout layout, List<string[]> rows, ReadContext context);
}
