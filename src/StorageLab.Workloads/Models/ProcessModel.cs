using StorageLab.Traces;

namespace StorageLab.Workloads.Models;

/// <summary>The model of the reads, or of the writes, of one stream.</summary>
/// <param name="Stream">The name of the file or extent.</param>
/// <param name="Device">The name of the device that holds it.</param>
/// <param name="Operation">Either read or write.</param>
/// <param name="Requests">The number of requests in the trace.</param>
/// <param name="FirstS">The time of the first request, counted from the start of the trace.</param>
/// <param name="LastS">The time of the last request, counted likewise.</param>
/// <param name="Access">The model of the requests' offsets and sizes.</param>
/// <param name="Gaps">The model of the gaps, or null if there is only one request.</param>
/// <param name="CutS">The longest gap within a burst, or null if the process is not bursty.</param>
public sealed record ProcessModel(
    string Stream,
    string Device,
    Operation Operation,
    long Requests,
    double FirstS,
    double LastS,
    AccessModel Access,
    GapModel? Gaps = null,
    double? CutS = null
)
{
    /// <summary>Tells whether the figures, which may come from a user's file, agree with each other.</summary>
    internal bool IsValid(double traceSeconds)
    {
        var hasRequests = Requests is > 0 and <= int.MaxValue && Operation is Operation.Read or Operation.Write;
        var liesInTrace = FirstS >= 0 && FirstS <= LastS && LastS <= traceSeconds;
        return hasRequests && liesInTrace && HasValidGaps() && Access.IsValid();
    }

    private bool HasValidGaps() => Gaps is null ? Requests == 1 : Gaps.IsValid();
}
