using System.Globalization;
using System.Text;
using StorageLab.Core.Statistics;

namespace StorageLab.Testing;

/// <summary>
/// A made-up block trace of one disk, in the MSR Cambridge format. Requests come in bursts with pauses between them,
/// and one extent gets far more of them than any other. A seed always gives the same trace, and a test works out what
/// it expects from <see cref="Requests"/>.
/// </summary>
internal sealed class GeneratedMsrTrace
{
    public const string FileName = "generated-msr.csv";
    public const long ExtentBytes = 1 << 20;

    /// <summary>The number of the extent that gets the most requests.</summary>
    public const int HotExtent = 354;

    private const int Extents = 2000;
    private const int BlockBytes = 4096;
    private const int BlocksPerExtent = (int)(ExtentBytes / BlockBytes);
    private const int MaxBlocksPerRequest = 16;
    private const int MaxRequestsPerBurst = 50;

    private const double HotShare = 0.15;
    private const double WriteShare = 0.75;
    private const double MeanGapInBurstSeconds = 0.004;
    private const double MeanResponseSeconds = 0.002;
    private const double MinPauseSeconds = 0.1;
    private const double MaxPauseSeconds = 100;

    // The format counts ticks of 100 ns since 1601. Such times exceed 2^53, so a double cannot hold them exactly.
    private static readonly long StartTicks = new DateTime(2020, 3, 2, 9, 0, 0, DateTimeKind.Utc).ToFileTimeUtc();

    private readonly RandomSource random;
    private readonly List<Request> requests = [];

    public GeneratedMsrTrace(long seed = 1, int bursts = 400)
    {
        random = new RandomSource(seed, "generated MSR trace");
        var nowTicks = StartTicks;
        for (var burst = 0; burst < bursts; burst++)
        {
            var burstLength = 1 + random.NextInt(MaxRequestsPerBurst);
            for (var index = 0; index < burstLength; index++)
            {
                nowTicks += DrawExponentialTicks(MeanGapInBurstSeconds);
                requests.Add(DrawRequest(nowTicks));
            }

            nowTicks += DrawPauseTicks();
        }
    }

    /// <summary>The requests in the order of the file. No two have the same time, and none leaves its extent.</summary>
    public IReadOnlyList<Request> Requests => requests;

    /// <summary>Writes the trace into the folder, and returns its path.</summary>
    public string WriteTo(TempFolder folder)
    {
        var text = new StringBuilder();
        foreach (var (timeTicks, isWrite, offsetBytes, sizeBytes, responseTicks) in requests)
        {
            var operation = isWrite ? "Write" : "Read";
            text.Append(
                CultureInfo.InvariantCulture,
                $"{timeTicks},lab,0,{operation},{offsetBytes},{sizeBytes},{responseTicks}\n"
            );
        }

        return folder.Write(FileName, text.ToString());
    }

    private Request DrawRequest(long timeTicks)
    {
        var isWrite = random.NextDouble() < WriteShare;
        var isHot = random.NextDouble() < HotShare;
        var extent = isHot ? HotExtent : random.NextInt(Extents);
        var blocks = 1 + random.NextInt(MaxBlocksPerRequest);
        var firstBlock = random.NextInt(BlocksPerExtent - blocks + 1);
        var offsetBytes = (extent * ExtentBytes) + (firstBlock * BlockBytes);
        var responseTicks = DrawExponentialTicks(MeanResponseSeconds);
        return new Request(timeTicks, isWrite, offsetBytes, blocks * BlockBytes, responseTicks);
    }

    // The result is at least one tick.
    private long DrawExponentialTicks(double meanSeconds) =>
        1 + (long)(random.NextExponential(meanSeconds) * TimeSpan.TicksPerSecond);

    // Pauses are spread evenly over the decades between the shortest and the longest.
    private long DrawPauseTicks()
    {
        var seconds = MinPauseSeconds * Math.Pow(MaxPauseSeconds / MinPauseSeconds, random.NextDouble());
        return (long)(seconds * TimeSpan.TicksPerSecond);
    }

    /// <summary>One line of the trace. A tick is 100 ns, as in <see cref="TimeSpan"/>.</summary>
    public sealed record Request(long TimeTicks, bool IsWrite, long OffsetBytes, int SizeBytes, long ResponseTicks);
}
