using StorageLab.Traces.Reading;
using StorageLab.Traces.Tables;

namespace StorageLab.Traces.Formats;

/// <summary>CloudPhysics as CSV: version, time, SCSI operation code, size in bytes, sector. One header serves files in seconds and in microseconds.</summary>
internal sealed class CloudPhysicsFormat : ITraceFormat
{
    // A disk's requests often share a second and seldom a microsecond; and no clock counts 300 years of seconds.
    private const double TiedShareInSeconds = 0.2;
    private const long MaxSeconds = 10_000_000_000;

    public TraceFormatInfo Info { get; } = new("cloudphysics", "CloudPhysics");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        if (
            context.Head.Find(fields => Shapes.StartsWithNames(fields, "version", "time", "op", "size", "lbn"))
            is not var (header, delimiter)
        )
        {
            return null;
        }

        var layout = new TableLayout
        {
            Delimiter = delimiter,
            FirstLine = header.Number + 1,
            Width = header.Split(delimiter).Length,
            Time = 1,
            TimeUnit = TimeUnit.Second,
            Operation = 2,
            Size = 3,
            Offset = 4,
            OffsetUnit = SizeUnit.Sectors,
        };
        return new TableSource(
            context,
            layout with
            {
                TimeUnit = context.Options.TimeUnit ?? GuessUnit(context, layout),
            }
        );
    }

    private static TimeUnit GuessUnit(ReadContext context, TableLayout layout)
    {
        var times = TableDialect
            .Sample(context, layout, layout.Time)
            .Select(cell => Shapes.Number(cell.Text))
            .OfType<long>()
            .ToList();
        if (times.Count > 0 && times[0] > MaxSeconds)
        {
            context.Log.Note(
                "CloudPhysics files count in seconds or in microseconds. These times are too large for seconds, so they are taken as microseconds."
            );
            return TimeUnit.Microsecond;
        }

        var unit =
            times.Count - times.Distinct().Count() >= TiedShareInSeconds * times.Count
                ? TimeUnit.Second
                : TimeUnit.Microsecond;
        context.Log.Warn(
            $"CloudPhysics files count in seconds or in microseconds, and do not say which. From how often times repeat, {unit.Name} were guessed; set time_unit to be sure."
        );
        return unit;
    }
}
