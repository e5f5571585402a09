using StorageLab.Workloads.Conflicts;
using StorageLab.Workloads.Models;

namespace StorageLab.Experiments.Workloads;

/// <summary>The updates to one replicated object, with what is known of their origin.</summary>
internal sealed record UpdateStream(IArrivals Arrivals)
{
    /// <summary>The process that the updates are drawn from, or null unless a saved model was given.</summary>
    public ProcessModel? SavedProcess { get; init; }

    /// <summary>The stream as the trace has it, or null unless a trace was read.</summary>
    public TracedStream? Traced { get; init; }
}

/// <summary>One stream of a trace, and a summary of the others that could have been chosen.</summary>
internal sealed record TracedStream
{
    public required StreamReading Reading { get; init; }

    public required StreamLabel Label { get; init; }

    /// <summary>The time of each update, in ascending order.</summary>
    public required long[] TimesNs { get; init; }

    /// <summary>The gaps between those times, of which at least one is above zero.</summary>
    public required double[] GapsSeconds { get; init; }

    public required int StreamsInTrace { get; init; }

    /// <summary>The trace's busiest streams, the busiest first.</summary>
    public required IReadOnlyList<StreamSummary> Busiest { get; init; }
}

/// <summary>A stream's share of a trace. Its times count from the trace's earliest record.</summary>
internal sealed record StreamSummary(
    string Name,
    long Requests,
    double SharePercent,
    double FirstSeconds,
    double LastSeconds
);
