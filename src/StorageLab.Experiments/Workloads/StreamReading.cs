using StorageLab.Core;
using StorageLab.Traces;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>How a trace was read into streams. Unlike a <see cref="StreamSet"/>, it holds no request's time.</summary>
/// <param name="Report">What the reader met in the file.</param>
/// <param name="UnnamedRequests">The number of requests that were left out because they name no file.</param>
internal sealed record StreamReading(TraceReport Report, long UnnamedRequests)
{
    /// <exception cref="InputException">The trace gave no stream.</exception>
    public static StreamReading Create(StreamSet streams)
    {
        if (streams.Busiest.Count == 0)
        {
            throw new InputException("None of the selected requests names a file.");
        }

        return new StreamReading(streams.Report, streams.Unnamed);
    }
}
