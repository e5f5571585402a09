using StorageLab.FileSystems.Cleaning;

namespace StorageLab.FileSystems.Lfs;

/// <summary>Frees segments by copying their live data to the log: when users have run out of them, and while the disk is idle.</summary>
internal sealed class Cleaner(
    SegmentTable table,
    LogHead head,
    LogDisk disk,
    LfsOptions options,
    LfsStatistics statistics
)
{
    // With its summaries, one victim's data can spill into a second new segment.
    private const int Reserve = 2;

    private readonly IdleThreshold? adaptive = options.AdaptsThreshold
        ? new IdleThreshold(options.IdleThresholdMs)
        : null;

    // Summaries and the open segments take from the unused space too.
    private readonly int target =
        Reserve
        + (int)
            Math.Ceiling(
                options.CleanTarget
                    * Math.Max(
                        1,
                        (
                            (statistics.UnusedBytes - ((double)table.Count * FileActivity.BlockBytes))
                            / options.SegmentBytes
                        )
                            - Reserve
                            - 2
                    )
            );

    private (int Most, int Since) clean;

    /// <summary>How long users must have left the disk alone.</summary>
    public double ThresholdMs =>
        adaptive?.Ms(Math.Clamp((table.CleanCount - Reserve) / (double)(target - Reserve), 0, 1))
        ?? options.IdleThresholdMs;

    public void Learn(double gapMs) =>
        adaptive?.Learn(
            gapMs,
            statistics.CleanerMs / Math.Max(1, statistics.CleanedOnDemand + statistics.CleanedInBackground)
        );

    /// <summary>Cleans until users can append this item to their head.</summary>
    /// <exception cref="LogFullException">Cleaning gains nothing.</exception>
    public void OnDemand(LogHead userHead, in Entry entry, double nowMs)
    {
        for (
            clean = default;
            table.CleanCount < Reserve || (table.CleanCount == Reserve && !userHead.Fits(entry));
            statistics.CleanedOnDemand++
        )
        {
            if (!TryClean(nowMs))
            {
                throw new LogFullException();
            }

            disk.CatchUp(double.MaxValue);
        }
    }

    /// <summary>Starts on one segment after another between these times, which have no record between them. A segment once begun is finished.</summary>
    public void InBackground(double fromMs, double untilMs)
    {
        if (table.CleanCount >= target)
        {
            return;
        }

        fromMs = Math.Max(fromMs, disk.UserEndMs + ThresholdMs);
        for (
            clean = default;
            table.CleanCount < target
                && Math.Max(fromMs, disk.CatchUp(untilMs)) is var startMs
                && startMs < untilMs
                && TryClean(startMs);

        )
        {
            statistics.CleanedInBackground++;
        }
    }

    // Two rounds of the volume without one more clean segment show that summaries eat all that is gained.
    private bool TryClean(double nowMs)
    {
        clean = table.CleanCount > clean.Most ? (table.CleanCount, 0) : (clean.Most, clean.Since + 1);
        var victim = clean.Since > 2 * table.Count ? VictimIndex.None : table.ChooseVictim();
        if (victim == VictimIndex.None)
        {
            return false;
        }

        var entries = table.LiveEntries(victim);
        Read(victim, entries, nowMs);
        table.Unseal(victim);
        statistics.CopiedBytes += table.LiveBytes(victim);
        var write = Write;
        foreach (var entry in entries)
        {
            head.Append(entry, write);
        }

        // The copies must be on the disk before their old place is used again.
        Write(head.Flush());
        table.Release(victim);
        return true;
    }

    // The summary and the live data. A dead stretch is passed over if it is longer than a track; a shorter one would save no time.
    private void Read(int victim, List<Entry> entries, double nowMs)
    {
        var segmentStart = (long)victim * options.SegmentBytes;
        var start = 0;
        var end = LogHead.SummaryBytes;
        foreach (var entry in entries)
        {
            if (entry.Offset - end > disk.TrackBytes)
            {
                disk.CleanerRead(segmentStart + start, end - start, nowMs);
                start = entry.Offset;
            }

            end = entry.Offset + entry.Bytes;
        }

        disk.CleanerRead(segmentStart + start, end - start, nowMs);
    }

    private void Write((long Address, int Bytes) part)
    {
        if (part.Bytes > 0)
        {
            statistics.WrittenBytes += part.Bytes;
            disk.CleanerWrite(part.Address, part.Bytes);
        }
    }
}
