using StorageLab.Traces;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Streams;

namespace StorageLab.Workloads.Models;

public sealed record FitOptions(FitMethod Method, StoppingRule Rule)
{
    public (Clustering Clustering, GapModel Model) Fit(ReadOnlySpan<double> gapsSeconds)
    {
        var clustering = new Clustering(gapsSeconds, Rule);
        return (clustering, GapModel.Fit(gapsSeconds, clustering, Method));
    }
}

/// <summary>One process with what its model was made from. <see cref="Clustering"/> is null for a single request.</summary>
public sealed record FittedProcess(ProcessModel Model, double[] GapsSeconds, Clustering? Clustering);

/// <summary>A trace split into processes, the reads and the writes of each stream, to be fitted one at a time.</summary>
public sealed class ModelledTrace
{
    private const double SecondsPerHour = 3600;
    private const int HoursPerDay = 24;

    private readonly List<AccessTally> tallies = [];
    private readonly Dictionary<long, long> requestsByMinute = [];
    private readonly string name;
    private long firstNs = long.MaxValue;
    private long lastNs = long.MinValue;

    public ModelledTrace(TraceSource trace, long extentBytes, Action<double>? progress = null)
    {
        name = trace.File.Name;
        var requests =
            trace.Selection.Operations == OperationFilter.All
                ? trace with
                {
                    Selection = trace.Selection with { Operations = OperationFilter.ReadsAndWrites },
                }
                : trace;
        Streams = StreamSet.ReadByOperation(requests, extentBytes, Tally, progress);
    }

    public StreamSet Streams { get; }

    public double DurationSeconds => TimeUnit.ToSeconds(lastNs - firstNs);

    public FittedProcess Fit(StreamCount stream, FitOptions options)
    {
        var times = Streams.TimesNs(stream);
        var gaps = StreamSet.GapsSeconds(times);
        var (clustering, model) = gaps.Length > 0 ? options.Fit(gaps) : default((Clustering?, GapModel?));
        return new FittedProcess(
            new ProcessModel(
                stream.Name,
                stream.Device,
                stream.Operation,
                stream.Requests,
                TimeUnit.ToSeconds(times[0] - firstNs),
                TimeUnit.ToSeconds(times[^1] - firstNs),
                tallies[stream.Index].ToModel(),
                model,
                clustering?.CutSeconds
            ),
            gaps,
            clustering
        );
    }

    public WorkloadModel ToModel(IReadOnlyList<ProcessModel> processes) =>
        new()
        {
            Source = name,
            IsFileLevel = Streams.Report.Fields.HasFlag(TraceFields.File),
            DurationS = DurationSeconds,
            HourlyWeights = DurationSeconds < (HoursPerDay - 0.5) * SecondsPerHour ? null : HourlyWeights(),
            Processes = processes,
        };

    private void Tally(int stream, in TraceRecord record)
    {
        if (stream == tallies.Count)
        {
            tallies.Add(new AccessTally());
        }

        tallies[stream].Add(record);
        (firstNs, lastNs) = (Math.Min(firstNs, record.TimeNs), Math.Max(lastNs, record.TimeNs));
        System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(
            requestsByMinute,
            MinuteOfDay(record.TimeNs),
            out _
        )++;
    }

    private static long MinuteOfDay(long timeNs) =>
        ((timeNs % TimeUnit.Day.Nanoseconds) + TimeUnit.Day.Nanoseconds)
        % TimeUnit.Day.Nanoseconds
        / TimeUnit.Minute.Nanoseconds;

    // The last day is seldom whole, so each hour's requests are divided by the time for which it was seen.
    private double[] HourlyWeights()
    {
        var counts = requestsByMinute
            .AggregateBy(
                minute => (minute.Key - MinuteOfDay(firstNs) + (60 * HoursPerDay)) / 60 % HoursPerDay,
                0L,
                (sum, minute) => sum + minute.Value
            )
            .ToDictionary();
        var hours = DurationSeconds / SecondsPerHour;
        var rates = Enumerable
            .Range(0, HoursPerDay)
            .Select(hour =>
                counts.GetValueOrDefault(hour)
                / (Math.Floor(hours / HoursPerDay) + Math.Clamp((hours % HoursPerDay) - hour, 0, 1))
            )
            .ToList();
        return [.. rates.Select(rate => rate / rates.Average())];
    }
}
