using System.Numerics;
using StorageLab.Traces;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Profiles;

/// <summary>Everything that a profile shows, gathered from requests in time order, in memory that does not grow with their number.</summary>
public sealed class WorkloadProfile
{
    public const int TimeBins = 200;
    public const int OffsetBins = 64;
    public const int GapBinsPerDecade = 5;

    private readonly TraceSurvey survey;
    private readonly long extentBytes;
    private readonly bool byFile;
    private readonly long[] nextOffsets;
    private long previousNs;
    private double gapMean;
    private double gapSquares;

    public WorkloadProfile(TraceSurvey survey, long extentBytes, long windowNs)
    {
        this.survey = survey;
        this.extentBytes = extentBytes;
        byFile = survey.Report.Fields.HasFlag(TraceFields.File);
        nextOffsets = new long[Math.Max(1, byFile ? survey.Report.Files.Count : survey.Report.Devices.Count)];
        Array.Fill(nextOffsets, long.MinValue);
        Window = new BusiestWindow(windowNs);
    }

    public long Requests { get; private set; }

    /// <summary>By time bin, then reads (0) and writes (1).</summary>
    public long[,] RequestsOverTime { get; } = new long[TimeBins, 2];

    public double[,] BytesOverTime { get; } = new double[TimeBins, 2];

    /// <summary>By offset bin, then time bin.</summary>
    public long[,] Heat { get; } = new long[OffsetBins, TimeBins];

    /// <summary>Bin k holds sizes above 2^(k-1) up to 2^k; then reads and writes. Empty requests are in bin 0.</summary>
    public long[,] Sizes { get; } = new long[64, 2];

    /// <summary>The distance from the end of the request before, on the same device or file, binned as sizes are. Zero is not counted here.</summary>
    public long[] Jumps { get; } = new long[64];

    /// <summary>Bin k holds gaps from 10^(k / 5) ns on. Zero is not counted here.</summary>
    public long[] Gaps { get; } = new long[19 * GapBinsPerDecade];

    public long ZeroGaps { get; private set; }

    public long Sequential { get; private set; }

    /// <summary>The requests that have one before them on their device or file.</summary>
    public long Followers { get; private set; }

    public double GapCoefficientOfVariation => Math.Sqrt(gapSquares / (Requests - 1)) / gapMean;

    public DistinctBlocks Blocks { get; } = new();

    /// <summary>The bytes touched, and written, up to the end of each time bin that has a request.</summary>
    public (double Touched, double Written)[] WorkingSet { get; } = new (double, double)[TimeBins];

    public BusiestStreams Streams { get; } = new();

    public BusiestWindow Window { get; }

    /// <summary>A trace without times is spread over the bins by its order.</summary>
    public void Add(in TraceRecord record)
    {
        if (!record.IsRequest)
        {
            return;
        }

        var place =
            survey.LastNs > survey.FirstNs
                ? (double)(record.TimeNs - survey.FirstNs) / (survey.LastNs - survey.FirstNs)
                : (double)Requests / survey.Totals.Requests;
        var bin = Math.Clamp((int)(place * TimeBins), 0, TimeBins - 1);
        var side = record.Operation == Operation.Write ? 1 : 0;
        RequestsOverTime[bin, side]++;
        BytesOverTime[bin, side] += record.SizeBytes;
        Sizes[PowerOfTwoAtOrAbove(record.SizeBytes), side]++;
        AddTime(record.TimeNs);
        if (!byFile || record.File != TraceRecord.None)
        {
            Streams.Add(StreamKey.Of(record, byFile, extentBytes), side == 1, record.SizeBytes);
            if (record.OffsetBytes != TraceRecord.None)
            {
                AddPlace(record, bin);
            }
        }
    }

    private static int PowerOfTwoAtOrAbove(long value) =>
        value <= 1 ? 0 : 64 - BitOperations.LeadingZeroCount((ulong)value - 1);

    private void AddTime(long timeNs)
    {
        Window.Add(timeNs);
        if (Requests++ > 0)
        {
            var gap = timeNs - previousNs;
            var step = gap - gapMean;
            gapMean += step / (Requests - 1);
            gapSquares += step * (gap - gapMean);
            if (gap == 0)
            {
                ZeroGaps++;
            }
            else
            {
                Gaps[(int)((Math.Log10(gap) * GapBinsPerDecade) + 1e-9)]++;
            }
        }

        previousNs = timeNs;
    }

    private void AddPlace(in TraceRecord record, int bin)
    {
        ref var next = ref nextOffsets[byFile ? record.File : record.Device];
        Followers += next == long.MinValue ? 0 : 1;
        if (next == record.OffsetBytes)
        {
            Sequential++;
        }
        else if (next != long.MinValue)
        {
            Jumps[PowerOfTwoAtOrAbove(Math.Abs(record.OffsetBytes - next))]++;
        }

        next = record.OffsetBytes + record.SizeBytes;
        Heat[
            Math.Min(
                OffsetBins - 1,
                (int)((double)record.OffsetBytes / Math.Max(1, survey.EndOffsetBytes) * OffsetBins)
            ),
            bin
        ]++;
        Blocks.Add(
            ((long)record.Device << 32) + record.File,
            record.OffsetBytes,
            record.SizeBytes,
            record.Operation == Operation.Write
        );
        WorkingSet[bin] = (Blocks.TouchedBytes, Blocks.WrittenBytes);
    }
}
