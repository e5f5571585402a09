using StorageLab.Traces;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Models;

/// <summary>The model of one process, with the data that it was fitted to.</summary>
/// <param name="GapsSeconds">The gaps between the process's requests, in time order.</param>
/// <param name="Clustering">The clustering of those gaps, or null if there is only one request.</param>
public sealed record FittedProcess(ProcessModel Model, double[] GapsSeconds, Clustering? Clustering);

/// <summary>
/// A trace split into processes, which are fitted one at a time. A process is the reads, or the writes, of one stream.
/// </summary>
public sealed class ModelledTrace
{
    private readonly List<AccessTally> accessTallies = [];
    private readonly HourlyTally hourlyTally = new();
    private readonly string name;
    private long firstNs = long.MaxValue;
    private long lastNs = long.MinValue;

    public ModelledTrace(TraceSource trace, long extentBytes, Action<double>? progress = null)
    {
        name = trace.File.Name;
        Streams = StreamSet.ReadByOperation(KeepOnlyRequests(trace), extentBytes, Tally, progress);
    }

    public StreamSet Streams { get; }

    public double DurationSeconds => TimeUnit.ToSeconds(lastNs - firstNs);

    public FittedProcess Fit(StreamCount stream, FitOptions options)
    {
        var timesNs = Streams.TimesNs(stream);
        var gaps = StreamSet.GapsSeconds(timesNs);
        Clustering? clustering = null;
        GapModel? gapModel = null;
        if (gaps.Length > 0)
        {
            (clustering, gapModel) = options.Fit(gaps);
        }

        var process = new ProcessModel(
            stream.Name,
            stream.Device,
            stream.Operation,
            stream.Requests,
            FirstS: TimeUnit.ToSeconds(timesNs[0] - firstNs),
            LastS: TimeUnit.ToSeconds(timesNs[^1] - firstNs),
            accessTallies[stream.Index].ToModel(),
            gapModel,
            clustering?.CutSeconds
        );
        return new FittedProcess(process, gaps, clustering);
    }

    public WorkloadModel ToModel(IReadOnlyList<ProcessModel> processes) =>
        new()
        {
            Source = name,
            IsFileLevel = Streams.Report.Fields.HasFlag(TraceFields.File),
            DurationS = DurationSeconds,
            HourlyWeights = hourlyTally.ToWeights(firstNs, DurationSeconds),
            Processes = processes,
        };

    /// <summary>Leaves trims, flushes and the like out of the selection, since only requests are modelled.</summary>
    private static TraceSource KeepOnlyRequests(TraceSource trace)
    {
        if (trace.Selection.Operations != OperationFilter.All)
        {
            return trace;
        }

        var selection = trace.Selection with { Operations = OperationFilter.ReadsAndWrites };
        return trace with { Selection = selection };
    }

    private void Tally(int stream, in TraceRecord record)
    {
        // Streams are numbered in the order in which they first appear.
        if (stream == accessTallies.Count)
        {
            accessTallies.Add(new AccessTally());
        }

        accessTallies[stream].Add(record);
        hourlyTally.Add(record.TimeNs);
        firstNs = Math.Min(firstNs, record.TimeNs);
        lastNs = Math.Max(lastNs, record.TimeNs);
    }
}
