using System.Numerics;
using StorageLab.Traces;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Profiles;

/// <summary>
/// The histograms and totals that describe a trace. They are collected from requests in time order, in memory that
/// does not grow with their number.
/// </summary>
public sealed class WorkloadProfile
{
    public const int TimeBins = 200;
    public const int OffsetBins = 64;
    public const int GapBinsPerDecade = 5;

    // These cover every value that a long can hold.
    private const int PowerOfTwoBins = 64;
    private const int GapDecades = 19;

    private const int ReadColumn = 0;
    private const int WriteColumn = 1;
    private const int OperationColumns = 2;
    private const long NoRequestYet = long.MinValue;

    // This keeps rounding from putting a gap on a bin's lower edge into the bin below.
    private const double BinEdgeTolerance = 1e-9;

    private readonly TraceSurvey survey;
    private readonly long extentBytes;
    private readonly bool byFile;

    // For each file or device, this is where its latest request ended.
    private readonly long[] endOffsets;
    private long previousNs;

    // Welford's method keeps a running mean and a sum of squared deviations from it.
    private double meanGapNs;
    private double gapSquares;

    public WorkloadProfile(TraceSurvey survey, long extentBytes, long windowNs)
    {
        this.survey = survey;
        this.extentBytes = extentBytes;
        byFile = survey.Report.Fields.HasFlag(TraceFields.File);
        var owners = byFile ? survey.Report.Files.Count : survey.Report.Devices.Count;
        endOffsets = new long[Math.Max(1, owners)];
        Array.Fill(endOffsets, NoRequestYet);
        Window = new BusiestWindow(windowNs);
    }

    public long Requests { get; private set; }

    /// <summary>The number of requests by time bin, and then by operation: 0 for reads and 1 for writes.</summary>
    public long[,] RequestsOverTime { get; } = new long[TimeBins, OperationColumns];

    /// <summary>The bytes transferred, indexed as <see cref="RequestsOverTime"/> is.</summary>
    public double[,] BytesOverTime { get; } = new double[TimeBins, OperationColumns];

    /// <summary>The number of requests by offset bin, and then by time bin.</summary>
    public long[,] Heat { get; } = new long[OffsetBins, TimeBins];

    /// <summary>
    /// The number of requests by size bin, and then by operation. Bin k holds the sizes above 2^(k-1) and up to 2^k.
    /// Empty requests are in bin 0.
    /// </summary>
    public long[,] Sizes { get; } = new long[PowerOfTwoBins, OperationColumns];

    /// <summary>
    /// The number of requests by their distance from the end of the one before, on the same device or file, in the
    /// bins of <see cref="Sizes"/>. A distance of zero counts in <see cref="Sequential"/> instead.
    /// </summary>
    public long[] Jumps { get; } = new long[PowerOfTwoBins];

    /// <summary>
    /// The number of gaps by length, where bin k starts at 10^(k / 5) ns. A gap of zero counts in
    /// <see cref="ZeroGaps"/> instead.
    /// </summary>
    public long[] Gaps { get; } = new long[GapDecades * GapBinsPerDecade];

    public long ZeroGaps { get; private set; }

    /// <summary>The number of requests that start where the one before, on their device or file, ended.</summary>
    public long Sequential { get; private set; }

    /// <summary>The number of requests that have one before them on their device or file.</summary>
    public long Followers { get; private set; }

    public double GapCoefficientOfVariation => Math.Sqrt(gapSquares / (Requests - 1)) / meanGapNs;

    public DistinctBlocks Blocks { get; } = new();

    /// <summary>The bytes touched, and written, up to the end of each time bin that has a request.</summary>
    public (double Touched, double Written)[] WorkingSet { get; } = new (double, double)[TimeBins];

    public BusiestStreams Streams { get; } = new();

    public BusiestWindow Window { get; }

    /// <summary>Adds the next record in time order. One that is neither a read nor a write is ignored.</summary>
    public void Add(in TraceRecord record)
    {
        if (!record.IsRequest)
        {
            return;
        }

        var timeBin = FindTimeBin(record.TimeNs);
        var isWrite = record.Operation == Operation.Write;
        var column = isWrite ? WriteColumn : ReadColumn;
        Requests++;
        RequestsOverTime[timeBin, column]++;
        BytesOverTime[timeBin, column] += record.SizeBytes;
        Sizes[CeilingLog2(record.SizeBytes), column]++;
        AddArrival(record.TimeNs);
        if (byFile && record.File == TraceRecord.None)
        {
            return;
        }

        Streams.Add(StreamKey.Of(record, byFile, extentBytes), isWrite, record.SizeBytes);
        if (record.OffsetBytes != TraceRecord.None)
        {
            AddJump(record);
            AddLocation(record, timeBin, isWrite);
        }
    }

    private static int CeilingLog2(long value) =>
        value <= 1 ? 0 : 64 - BitOperations.LeadingZeroCount((ulong)value - 1);

    /// <summary>A trace without times is spread over the bins by the number of requests so far.</summary>
    private int FindTimeBin(long timeNs)
    {
        var fraction =
            survey.LastNs > survey.FirstNs
                ? (double)(timeNs - survey.FirstNs) / (survey.LastNs - survey.FirstNs)
                : (double)Requests / survey.Totals.Requests;
        return Math.Clamp((int)(fraction * TimeBins), 0, TimeBins - 1);
    }

    private void AddArrival(long timeNs)
    {
        Window.Add(timeNs);
        if (Requests > 1)
        {
            var gapNs = timeNs - previousNs;
            var deviation = gapNs - meanGapNs;
            meanGapNs += deviation / (Requests - 1);
            gapSquares += deviation * (gapNs - meanGapNs);
            if (gapNs == 0)
            {
                ZeroGaps++;
            }
            else
            {
                var gapBin = (int)((Math.Log10(gapNs) * GapBinsPerDecade) + BinEdgeTolerance);
                Gaps[gapBin]++;
            }
        }

        previousNs = timeNs;
    }

    private void AddJump(in TraceRecord record)
    {
        ref var previousEnd = ref endOffsets[byFile ? record.File : record.Device];
        if (previousEnd != NoRequestYet)
        {
            Followers++;
            if (record.OffsetBytes == previousEnd)
            {
                Sequential++;
            }
            else
            {
                Jumps[CeilingLog2(Math.Abs(record.OffsetBytes - previousEnd))]++;
            }
        }

        previousEnd = record.OffsetBytes + record.SizeBytes;
    }

    private void AddLocation(in TraceRecord record, int timeBin, bool isWrite)
    {
        var fraction = (double)record.OffsetBytes / Math.Max(1, survey.EndOffsetBytes);
        var offsetBin = Math.Min(OffsetBins - 1, (int)(fraction * OffsetBins));
        Heat[offsetBin, timeBin]++;

        var owner = ((long)record.Device << 32) + record.File;
        Blocks.Add(owner, record.OffsetBytes, record.SizeBytes, isWrite);
        WorkingSet[timeBin] = (Blocks.TouchedBytes, Blocks.WrittenBytes);
    }
}
