using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>MSR Cambridge: time, host, disk, Read or Write, offset, size, response. Times are Windows ticks of 100 ns since 1601.</summary>
internal sealed class MsrFormat : ITraceFormat
{
    // The years 1950 and 2100, in ticks.
    private const long EarliestTicks = 110_000_000_000_000_000;
    private const long LatestTicks = 157_000_000_000_000_000;

    public TraceFormatInfo Info { get; } = new("msr", "MSR Cambridge");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        if (context.Head.Find(IsRecord) is not var (line, delimiter))
        {
            return null;
        }

        var ticks = Shapes.Number(line.Split(delimiter)[0]);
        if (ticks is < EarliestTicks or > LatestTicks && context.Options.Format is null)
        {
            // Copies with times counted from zero are common. Under a header of their own they are tables like any other.
            if (
                Shapes.HasHeaderAbove(context, line, delimiter)
                && !Shapes.HasHeaderAbove(context, line, delimiter, "timestamp", "hostname", "disknumber")
            )
            {
                return null;
            }

            if (context.Options.TimeUnit is null)
            {
                context.Log.Warn(
                    "The columns are MSR Cambridge's, but the times are not Windows time stamps. They were read as 100 ns ticks; set time_unit if they are not."
                );
            }
        }

        return new TableSource(
            context,
            new TableLayout
            {
                Delimiter = delimiter,
                FirstLine = Shapes.FirstLine(context, line),
                Width = 7,
                Time = 0,
                TimeUnit = TimeUnit.Tick,
                Host = 1,
                Device = 2,
                Operation = 3,
                Offset = 4,
                Size = 5,
                Response = 6,
            }
        );
    }

    private static bool IsRecord(string[] fields) =>
        fields is [var time, _, var disk, var type, var offset, var size, var response]
        && type.ToLowerInvariant() is "read" or "write"
        && Shapes.AreNumbers(time, disk, offset, size, response);
}
