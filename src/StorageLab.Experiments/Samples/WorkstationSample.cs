using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

internal static class WorkstationSample
{
    private const double SpanSeconds = 8 * 3600;
    private const double FlushEverySeconds = 30;
    private const int BlockBytes = 4096;
    private const int Blocks = 240_000;

    public static Sample Sample { get; } =
        new(
            "sample-workstation",
            "Synthetic: eight hours of one disk, with bursts of reads and writes, pauses of every length, and a flush every 30 seconds while there is work.",
            "time_s,op,offset_bytes,size_bytes,response_ms",
            Rows
        );

    private static IEnumerable<FormattableString> Rows()
    {
        var random = new RandomSource(1, "workstation");
        var requests = new List<(double Time, bool IsWrite, long Block, int Length)>();
        var flushedAt = 0.0;
        for (var time = 0.0; time < SpanSeconds; time += 0.3 * Math.Pow(1 - (0.992 * random.NextDouble()), -1.6))
        {
            var isWrite = random.NextDouble() < 0.45;
            var isSequential = random.NextDouble() < 0.5;
            var block = (long)(Blocks * Math.Pow(random.NextDouble(), 3));
            for (var left = 1 + (int)random.NextExponential(9); left > 0; left--)
            {
                var length = 1 << random.NextInt(isSequential ? 4 : 2);
                requests.Add((time, isWrite, block, length));
                block = isSequential ? block + length : Math.Abs(block + random.NextInt(2000) - 1000);
                time += 0.001 + random.NextExponential(0.03);
            }

            // The journal, at the start of the disk, is written at the next tick of the flush timer.
            var tick = Math.Ceiling(time / FlushEverySeconds) * FlushEverySeconds;
            if (isWrite && tick > flushedAt)
            {
                flushedAt = tick;
                requests.AddRange(
                    Enumerable.Range(0, 3).Select(step => (tick + (step * 0.012), true, (long)random.NextInt(200), 1))
                );
            }
        }

        foreach (var (time, isWrite, block, length) in requests.OrderBy(request => request.Time))
        {
            yield return $"{time:F6},{(isWrite ? "write" : "read")},{block * BlockBytes},{length * BlockBytes},{2 + length + random.NextExponential(7):F3}";
        }
    }
}
