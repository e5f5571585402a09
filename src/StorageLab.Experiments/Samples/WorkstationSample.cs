using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

/// <summary>A block trace of one disk, with bursts, pauses, periodic flushes and response times.</summary>
internal static class WorkstationSample
{
    private const double SpanSeconds = 8 * 3600;
    private const int BlockBytes = 4096;
    private const int DiskBlocks = 240_000;

    private const double WriteShare = 0.45;
    private const double SequentialShare = 0.5;
    private const double MeanFurtherRequestsPerBurst = 9;
    private const int MaxJumpBlocks = 1000;

    private const double FlushEverySeconds = 30;
    private const int JournalBlocks = 200;
    private const int WritesPerFlush = 3;
    private const double FlushGapSeconds = 0.012;

    public static Sample Sample { get; } =
        new(
            "sample-workstation",
            "Synthetic: eight hours of one disk, with bursts of reads and writes, pauses of every length, "
                + "and a flush every 30 seconds while there is work.",
            "time_s,op,offset_bytes,size_bytes,response_ms",
            GenerateRows
        );

    private static IEnumerable<FormattableString> GenerateRows()
    {
        var random = new RandomSource(1, "workstation");
        var requests = GenerateRequests(random);
        foreach (var request in requests.OrderBy(request => request.Time))
        {
            var operation = request.IsWrite ? "write" : "read";
            var offsetBytes = request.FirstBlock * BlockBytes;
            var sizeBytes = request.Blocks * BlockBytes;
            var responseMs = 2 + request.Blocks + random.NextExponential(7);
            yield return $"{request.Time:F6},{operation},{offsetBytes},{sizeBytes},{responseMs:F3}";
        }
    }

    private static List<Request> GenerateRequests(RandomSource random)
    {
        var requests = new List<Request>();
        var lastFlushTime = 0.0;
        var time = 0.0;
        while (time < SpanSeconds)
        {
            var isWrite = random.NextDouble() < WriteShare;
            time = AddBurst(requests, time, isWrite, random);

            // The journal, at the start of the disk, is written at the next tick of the flush timer.
            var nextTick = Math.Ceiling(time / FlushEverySeconds) * FlushEverySeconds;
            if (isWrite && nextTick > lastFlushTime)
            {
                AddFlush(requests, nextTick, random);
                lastFlushTime = nextTick;
            }

            time += DrawPauseSeconds(random);
        }

        return requests;
    }

    /// <summary>Adds a burst of sequential or of nearby requests, and returns the time at which it ends.</summary>
    private static double AddBurst(List<Request> requests, double startTime, bool isWrite, RandomSource random)
    {
        var isSequential = random.NextDouble() < SequentialShare;

        // The cube makes low addresses the busiest.
        var block = (long)(DiskBlocks * Math.Pow(random.NextDouble(), 3));
        var count = 1 + (int)random.NextExponential(MeanFurtherRequestsPerBurst);
        var time = startTime;
        for (var request = 0; request < count; request++)
        {
            // A sequential request has 1, 2, 4 or 8 blocks, and any other has 1 or 2.
            var blocks = 1 << random.NextInt(isSequential ? 4 : 2);
            requests.Add(new Request(time, isWrite, block, blocks));
            if (isSequential)
            {
                block += blocks;
            }
            else
            {
                var jump = random.NextInt(2 * MaxJumpBlocks) - MaxJumpBlocks;
                block = Math.Abs(block + jump);
            }

            time += 0.001 + random.NextExponential(0.03);
        }

        return time;
    }

    private static void AddFlush(List<Request> requests, double startTime, RandomSource random)
    {
        for (var write = 0; write < WritesPerFlush; write++)
        {
            var time = startTime + (write * FlushGapSeconds);
            var block = random.NextInt(JournalBlocks);
            requests.Add(new Request(time, IsWrite: true, block, Blocks: 1));
        }
    }

    /// <summary>Draws from a bounded Pareto distribution, which reaches from 0.3 s to about 11 minutes.</summary>
    private static double DrawPauseSeconds(RandomSource random) =>
        0.3 * Math.Pow(1 - (0.992 * random.NextDouble()), -1.6);

    private readonly record struct Request(double Time, bool IsWrite, long FirstBlock, int Blocks);
}
