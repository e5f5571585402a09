using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

/// <summary>How the offsets of a trace that is larger than the drive are made to fit.</summary>
internal enum OversizeMode
{
    /// <summary>Offsets are taken modulo the capacity.</summary>
    Wrap,

    /// <summary>Offsets shrink in proportion, and sequential requests stay sequential.</summary>
    Scale,
}

/// <summary>What a <see cref="TraceMapper"/> did to lay a trace on a drive.</summary>
/// <param name="Oversize">How the offsets were made to fit, if they had to be.</param>
/// <param name="SpanBytes">The capacity that the trace would need to fit as it is.</param>
/// <param name="JoinsDevices">Whether a device lies after another on the drive.</param>
/// <param name="SkippedRecords">The number of records that gave no request, since they read or write nothing.</param>
internal sealed record TraceMapping(
    TraceSurvey Survey,
    OversizeMode Oversize,
    double SpanBytes,
    long CapacityBytes,
    bool JoinsDevices,
    long SkippedRecords
);

/// <summary>Turns a block trace's records into requests that lie on a drive. One instance serves one pass.</summary>
internal sealed class TraceMapper
{
    private const int DeviceAlignmentSectors = 8;
    private const long MaxSpanBytes = 1L << 62;

    private readonly Geometry geometry;
    private readonly TraceSurvey survey;
    private readonly OversizeMode oversize;
    private readonly double spanBytes;

    // Both arrays are indexed by device.
    private readonly long[] deviceStartBytes;
    private readonly RequestEnd[] previousEnds;

    private long skippedRecords;

    /// <param name="oversize">How the offsets are made to fit, if the trace is larger than the drive.</param>
    /// <param name="sharesDrive">
    /// True if the trace's devices lie end to end on one drive, and false if each has a drive to itself.
    /// </param>
    public TraceMapper(Geometry geometry, TraceSurvey survey, OversizeMode oversize, bool sharesDrive)
    {
        this.geometry = geometry;
        this.survey = survey;
        this.oversize = oversize;
        deviceStartBytes = new long[survey.Devices[^1] + 1];
        previousEnds = new RequestEnd[deviceStartBytes.Length];
        Array.Fill(previousEnds, new RequestEnd(TraceOffsetBytes: -1, Block: 0));

        var alignmentBytes = DeviceAlignmentSectors * geometry.SectorBytes;
        foreach (var device in survey.Devices.OrderBy(survey.Report.DeviceName, StringComparer.Ordinal))
        {
            var startBytes = sharesDrive ? (long)Math.Ceiling(spanBytes / alignmentBytes) * alignmentBytes : 0;
            deviceStartBytes[device] = startBytes;
            spanBytes = Math.Max(spanBytes, (double)startBytes + survey.EndOffsetBytesOf(device));
            if (spanBytes > MaxSpanBytes)
            {
                throw new InputException(
                    "The trace's devices add up to more than four exabytes. Check the unit of its offsets."
                );
            }
        }
    }

    /// <summary>
    /// Maps a record to a request, or returns false if it reads or writes nothing. Times count in ms from the first
    /// selected record. An unaligned request covers every sector that it touches.
    /// </summary>
    /// <exception cref="InputException">The request is larger than the drive.</exception>
    public bool TryMap(in TraceRecord record, out DiskRequest request)
    {
        if (!record.IsRequest || record.SizeBytes == 0 || record.OffsetBytes == TraceRecord.None)
        {
            skippedRecords++;
            request = default;
            return false;
        }

        var offsetBytes = deviceStartBytes[record.Device] + record.OffsetBytes;
        var (block, sectors) = geometry.SectorsCovering(offsetBytes, record.SizeBytes);
        if (sectors > geometry.CapacitySectors)
        {
            throw new InputException(
                $"A request of {NumberText.Bytes(record.SizeBytes)} is larger than the whole drive."
            );
        }

        if (spanBytes > geometry.CapacityBytes)
        {
            ref var previousEnd = ref previousEnds[record.Device];
            block =
                oversize == OversizeMode.Scale
                    ? ScaleDown(offsetBytes, sectors, previousEnd)
                    : block % geometry.CapacitySectors;
            block = Math.Min(block, geometry.CapacitySectors - sectors);
            previousEnd = new RequestEnd(offsetBytes + record.SizeBytes, block + sectors);
        }

        var arrivalMs = (record.TimeNs - survey.FirstNs) / 1e6;
        request = new DiskRequest(block, sectors, record.Operation == Operation.Write, arrivalMs);
        return true;
    }

    /// <summary>Sums up the pass so far.</summary>
    public TraceMapping Summarize()
    {
        var joinsDevices = deviceStartBytes.Any(startBytes => startBytes > 0);
        return new TraceMapping(survey, oversize, spanBytes, geometry.CapacityBytes, joinsDevices, skippedRecords);
    }

    /// <summary>Returns the block for an offset, such that a sequential request stays so if there is room.</summary>
    private long ScaleDown(long offsetBytes, long sectors, RequestEnd previousEnd)
    {
        var isSequential = offsetBytes == previousEnd.TraceOffsetBytes;
        if (isSequential && previousEnd.Block + sectors <= geometry.CapacitySectors)
        {
            return previousEnd.Block;
        }

        return (long)(offsetBytes / spanBytes * geometry.CapacitySectors);
    }

    /// <summary>Where a request ended, in the trace and on the drive.</summary>
    private readonly record struct RequestEnd(long TraceOffsetBytes, long Block);
}
