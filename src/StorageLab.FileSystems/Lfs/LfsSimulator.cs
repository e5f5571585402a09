using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks;

namespace StorageLab.FileSystems.Lfs;

/// <summary>Replays one trace on a log-structured file system, under any options (Blackwell, Harris and Seltzer, section 4).</summary>
public sealed class LfsSimulator(FileActivity trace, Drive drive)
{
    /// <summary>A volume that is sized to the trace has this many unused segments at least.</summary>
    public const int LeastUnusedSegments = 10;

    private const int MaxSegments = 20_000_000;

    private readonly Dictionary<int, InitialLayout> layouts = [];

    /// <summary>The drive's highest sustained rate, in MB/s.</summary>
    public double FullRate => Enumerable.Range(0, drive.Geometry.Zones.Count).Max(drive.Geometry.SustainedRate);

    /// <exception cref="InputException">The data does not fit the volume, or leaves no room to clean.</exception>
    public LfsStatistics Run(LfsOptions options, Action<double>? progress = null) => Start(options).Play(progress);

    internal LfsReplay Start(LfsOptions options)
    {
        var segments = Math.Ceiling(
            options.VolumeBytes / options.SegmentBytes
                ?? Math.Max(
                    trace.PeakBytes / options.Utilization / options.SegmentBytes,
                    Math.Round(LeastUnusedSegments / (1 - options.Utilization))
                )
        );
        var liveBytes = options.Utilization * segments * options.SegmentBytes;
        if (liveBytes < trace.PeakBytes - 1)
        {
            throw new InputException(
                $"The file system is full: the trace's data reaches {NumberText.Bytes(trace.PeakBytes)}, and at this utilization the volume holds {NumberText.Bytes(liveBytes)}."
            );
        }

        if (segments is > MaxSegments or < 2 || options.SegmentBytes > drive.Geometry.CapacityBytes)
        {
            throw new InputException("A volume needs from 2 to 20 million segments, each smaller than the drive.");
        }

        var statistics = new LfsStatistics
        {
            Segments = (int)segments,
            UnusedBytes = (segments * options.SegmentBytes) - liveBytes,
            FillerBytes = Math.Max(0, liveBytes - trace.PeakBytes),
        };
        var table = new SegmentTable(statistics.Segments, trace.Items, options);
        var layout = layouts[options.SegmentBytes] = layouts.GetValueOrDefault(options.SegmentBytes)
            ?? new InitialLayout(trace, options.SegmentBytes);
        layout.Fill(table, (long)(statistics.FillerBytes / FileActivity.BlockBytes), options);
        return new LfsReplay(
            trace,
            options,
            table,
            new LogDisk(drive, statistics.Segments, options.SegmentBytes, statistics),
            statistics
        );
    }
}
