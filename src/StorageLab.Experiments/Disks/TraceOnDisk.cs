using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Simulation;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

/// <summary>Turns a block trace's records into requests that lie on a drive. One instance serves one pass.</summary>
internal sealed class TraceOnDisk
{
    private readonly Geometry disk;
    private readonly TraceSurvey survey;
    private readonly bool scales;
    private readonly long[] bases;
    private readonly (long SourceEnd, long End)[] previous;
    private readonly double spanBytes;

    /// <summary>With <paramref name="sharesDrive"/>, the trace's devices lie end to end on one drive; without, each has a drive to itself.</summary>
    public TraceOnDisk(Arguments arguments, Geometry disk, TraceSurvey survey, bool sharesDrive)
    {
        (this.disk, this.survey, scales) = (disk, survey, arguments.Get(Oversize) == "scale");
        bases = new long[survey.Devices[^1] + 1];
        previous = [.. bases.Select(_ => (-1L, 0L))];
        foreach (var device in survey.Devices.OrderBy(survey.Report.DeviceName, StringComparer.Ordinal))
        {
            bases[device] = sharesDrive
                ? (long)Math.Ceiling(spanBytes / (8 * disk.SectorBytes)) * 8 * disk.SectorBytes
                : 0;
            spanBytes = Math.Max(spanBytes, (double)bases[device] + survey.EndOffsetBytesOf(device));
            if (spanBytes > 1L << 62)
            {
                throw new InputException(
                    "The trace's devices add up to more than four exabytes. Check the unit of its offsets."
                );
            }
        }
    }

    public static ChoiceParameter Oversize { get; } =
        new("oversize", "A trace larger than the drive", "How its offsets are made to fit.")
        {
            Default = "wrap",
            Choices =
            [
                new(
                    "wrap",
                    "Wrap around",
                    "Offsets are taken modulo the capacity. Neighbours keep their distance; long seeks become arbitrary."
                ),
                new(
                    "scale",
                    "Scale down",
                    "Offsets shrink in proportion, and sequential requests stay so. Long seeks keep their share of the drive; neighbours come closer, and may hit the cache."
                ),
            ],
        };

    /// <summary>The records that gave no request: they move no data, or are not reads or writes.</summary>
    public long LeftOut { get; private set; }

    public static void Check(Parameter blamed, TraceFields fields)
    {
        if (!fields.HasFlag(TraceFields.Offset | TraceFields.Size) || fields.HasFlag(TraceFields.File))
        {
            throw new ParameterException(
                blamed,
                "A drive needs a block trace, with offsets and sizes on a device. synthesize can lay a file-level trace out on one."
            );
        }
    }

    public void Describe(ResultBuilder result)
    {
        result.Warn(
            spanBytes <= disk.CapacityBytes
                ? []
                :
                [
                    $"The trace reaches {NumberText.Bytes(spanBytes)} and the drive holds {NumberText.Bytes(disk.CapacityBytes)}, so offsets are {(scales ? "scaled down" : "wrapped around")} to fit (oversize={(scales ? "scale" : "wrap")}).",
                ]
        );
        result.Warn(
            bases.Any(start => start > 0)
                ?
                [
                    $"The trace's {NumberText.Plain(survey.Devices.Count)} devices are laid end to end on the one drive. Set devices to replay one.",
                ]
                : []
        );
        result.Warn(
            survey.Report.Fields.HasFlag(TraceFields.Operation)
                ? []
                : ["The trace names no operations, so the drive takes every request for a read."]
        );
        result.Note(
            LeftOut == 0
                ? []
                : [$"The drive does not see {NumberText.Count(LeftOut, "record")} that read or write nothing."]
        );
    }

    /// <summary>Times count in ms from the first selected record. An unaligned request covers every sector that it touches.</summary>
    public bool TryMap(in TraceRecord record, out DiskRequest request)
    {
        request = default;
        if (!record.IsRequest || record.SizeBytes == 0 || record.OffsetBytes == TraceRecord.None)
        {
            LeftOut++;
            return false;
        }

        var offset = bases[record.Device] + record.OffsetBytes;
        var (block, sectors) = disk.SectorsCovering(offset, record.SizeBytes);
        if (sectors > disk.CapacitySectors)
        {
            throw new InputException(
                $"A request of {NumberText.Bytes(record.SizeBytes)} is larger than the whole drive."
            );
        }

        if (spanBytes > disk.CapacityBytes)
        {
            ref var before = ref previous[record.Device];
            block =
                !scales ? block % disk.CapacitySectors
                : offset == before.SourceEnd && before.End + sectors <= disk.CapacitySectors ? before.End
                : (long)(offset / spanBytes * disk.CapacitySectors);
            block = Math.Min(block, disk.CapacitySectors - sectors);
            before = (offset + record.SizeBytes, block + sectors);
        }

        request = new DiskRequest(
            block,
            sectors,
            record.Operation == Operation.Write,
            (record.TimeNs - survey.FirstNs) / 1e6
        );
        return true;
    }
}
