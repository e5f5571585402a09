using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces;
using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Models;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>Where the updates to a replicated object come from.</summary>
internal abstract record UpdateSource
{
    /// <summary>The share of a run's progress that is set aside for loading the updates.</summary>
    public const double ProgressShare = 0.3;

    /// <exception cref="InputException">The source has no stream with updates at two different times.</exception>
    public abstract UpdateStream Load(BeginStep beginStep);

    protected static InputException CreateNoGapsError(string stream, long updates) =>
        new(
            "A conflict needs updates at two different times, "
                + $"and {stream} has {NumberText.Count(updates, "update")}, all at one time. "
                + "Choose another stream, or larger extents."
        );
}

internal sealed record PoissonUpdates(double RatePerSecond) : UpdateSource
{
    public override UpdateStream Load(BeginStep beginStep) => new(new PoissonArrivals(RatePerSecond));
}

/// <summary>The writes to one stream of a saved model.</summary>
internal sealed record SavedModelUpdates(ProcessModel Process) : UpdateSource
{
    public override UpdateStream Load(BeginStep beginStep)
    {
        if (Process.Gaps is null || Process.Gaps.MeanGapSeconds() is not > 0)
        {
            throw CreateNoGapsError(InputException.Quote(Process.Stream), Process.Requests);
        }

        return new UpdateStream(new ModelArrivals(Process.Gaps)) { SavedProcess = Process };
    }
}

/// <summary>The selected requests to one stream of a trace.</summary>
/// <param name="ExtentBytes">The size of the extents that are the streams of a block trace.</param>
/// <param name="Fit">How to fit a model that stands in for the stream, or null to repeat its own gaps.</param>
internal sealed record TraceUpdates(TraceSource Trace, long ExtentBytes, StreamChoice Choice, FitOptions? Fit)
    : UpdateSource
{
    private const int MaxListedStreams = 20;

    public override UpdateStream Load(BeginStep beginStep)
    {
        var traced = ReadStream(beginStep("Reading the trace", 0, ProgressShare));
        IArrivals arrivals = Fit is null
            ? new CyclicArrivals(traced.GapsSeconds)
            : new ModelArrivals(Fit.Fit(traced.GapsSeconds).Model);
        return new UpdateStream(arrivals) { Traced = traced };
    }

    private static StreamSummary Summarize(StreamSet streams, StreamCount stream)
    {
        var timesNs = streams.TimesNs(stream);
        return new StreamSummary(
            stream.Name,
            stream.Requests,
            SharePercent: 100.0 * stream.Requests / streams.Requests,
            FirstSeconds: TimeUnit.ToSeconds(timesNs[0] - streams.Report.EarliestNs),
            LastSeconds: TimeUnit.ToSeconds(timesNs[^1] - streams.Report.EarliestNs)
        );
    }

    private TracedStream ReadStream(Action<double> progress)
    {
        var streams = StreamSet.Read(Trace, ExtentBytes, progress);
        var reading = StreamReading.Create(streams);
        var chosen = Choice.IsWholeTrace ? null : Choice.FindIn(streams.Busiest, stream => stream.Name);
        var label = new StreamLabel(chosen?.Name ?? StreamSet.Everything, streams.Report.Fields, ExtentBytes);
        var timesNs = streams.TimesNs(chosen);
        if (timesNs[0] == timesNs[^1])
        {
            throw CreateNoGapsError(label.Describe(), timesNs.Length);
        }

        return new TracedStream
        {
            Reading = reading,
            Label = label,
            TimesNs = timesNs,
            GapsSeconds = StreamSet.GapsSeconds(timesNs),
            StreamsInTrace = streams.Busiest.Count,
            Busiest = [.. streams.Busiest.Take(MaxListedStreams).Select(stream => Summarize(streams, stream))],
        };
    }
}
