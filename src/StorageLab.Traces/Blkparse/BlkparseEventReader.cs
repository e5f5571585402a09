using System.Text.RegularExpressions;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Blkparse;

/// <summary>Parses the lines of blkparse as events, and hands them to a subclass in file order.</summary>
internal abstract partial class BlkparseEventReader(ReadContext context, long firstLine)
    : EventSource(context, ' ', firstLine)
{
    private const int DeviceColumn = 0;
    private const int TimeColumn = 3;
    private const int ActionColumn = 5;
    private const int RwbsColumn = 6;
    private const int SectorColumn = 7;
    private const int PlusColumn = 8;
    private const int CountColumn = 9;

    private const long MaxSecondsBeforeStart = 1_000_000;

    // blkparse prints an event from just before the start as an unsigned count of nanoseconds, cut to 32 bits of
    // seconds. Such times lie just below this one.
    private static readonly ExactNumber WrappedZero = new(1_266_874_889, 709_551_616_000_000_000);

    private readonly TraceClock clock = new(context.Options.TimeUnit ?? TimeUnit.Second);

    /// <summary>
    /// Takes an event. The record has no operation yet; <paramref name="rwbs"/> holds the letters for it.
    /// </summary>
    protected abstract void OnEvent(BlockAction action, in TraceRecord request, ReadOnlySpan<byte> rwbs);

    protected override Outcome ReadEvent(Row row)
    {
        if (row.Count <= RwbsColumn || !TryParseDevice(row[DeviceColumn], out var major, out var minor))
        {
            return SummaryWord().IsMatch(row.Text(0))
                ? Outcome.NoRecord
                : Unreadable("it is neither an event nor part of the summary");
        }

        if (ParseAction(row[ActionColumn]) is not { } action)
        {
            return Outcome.NoRecord;
        }

        if (!TryParseTime(row[TimeColumn], out var timeNs))
        {
            return Unreadable("time", row[TimeColumn], TraceClock.Expected);
        }

        // A whole line ends in a field in square brackets.
        var isCutOff = MayBeCutOff && !row[row.Count - 1].EndsWith((byte)']');
        if (isCutOff || !TryParseRange(row, out var offset, out var size))
        {
            return Unreadable("its sector and count are not both there as whole numbers");
        }

        var request = new TraceRecord
        {
            TimeNs = timeNs,
            OffsetBytes = offset,
            SizeBytes = size,
            Device = Context.Devices.IndexOf(major, minor),
        };
        OnEvent(action, request, row[RwbsColumn]);
        return Outcome.NoRecord;
    }

    private static bool TryParseDevice(ReadOnlySpan<byte> text, out long major, out long minor)
    {
        major = 0;
        minor = 0;
        var comma = text.IndexOf((byte)',');
        if (comma < 0)
        {
            return false;
        }

        return TryParseWhole(text[..comma], out major) && TryParseWhole(text[(comma + 1)..], out minor);
    }

    private static BlockAction? ParseAction(ReadOnlySpan<byte> text) =>
        text is [(byte)'Q' or (byte)'D' or (byte)'R' or (byte)'C'] ? (BlockAction)text[0] : null;

    private static ExactNumber Unwrap(ExactNumber time)
    {
        var isWrapped = time.Whole > WrappedZero.Whole - MaxSecondsBeforeStart && time.Whole <= WrappedZero.Whole;
        return isWrapped ? new ExactNumber(time.Whole - WrappedZero.Whole, time.Fraction - WrappedZero.Fraction) : time;
    }

    [GeneratedRegex(@"^(CPU[0-9]+|Total|Reads?|Writes?|PC|IO|Throughput|Events|Skips:|Input|Trace|discarded)$")]
    private static partial Regex SummaryWord();

    private bool TryParseTime(ReadOnlySpan<byte> text, out long timeNs)
    {
        timeNs = 0;
        return ExactNumber.TryParse(text, '.', out var time) && clock.TryConvert(Unwrap(time), out timeNs);
    }

    private bool TryParseRange(Row row, out long offset, out long size)
    {
        if (row[PlusColumn] is [(byte)'+'])
        {
            return TryParseSectors(row[SectorColumn], row[CountColumn], out offset, out size);
        }

        // Flushes and commands that pass straight to the drive have no "sector + count".
        offset = TraceRecord.None;
        size = 0;
        return true;
    }
}
