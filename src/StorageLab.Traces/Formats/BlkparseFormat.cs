using System.Text.RegularExpressions;
using StorageLab.Traces.Blkparse;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>
/// The default output of blkparse. The columns are device, CPU, sequence number, seconds, pid, action, RWBS, and sector
/// + count. One request shows as several events.
/// </summary>
internal sealed partial class BlkparseFormat : ITraceFormat
{
    public TraceFormatInfo Info { get; } = new("blkparse", "blkparse");

    public Evidence Evidence => Evidence.Signature;

    public RecordSource? TryOpen(ReadContext context)
    {
        var events = context.Head.Lines.Where(line => EventLine().IsMatch(line.Text)).ToList();
        if (events.Count == 0)
        {
            return null;
        }

        var actions = events.Select(line => EventLine().Match(line.Text).Groups["action"].Value).ToHashSet();
        var hasResponses = actions.Contains("C") && actions.Overlaps(["D", "Q"]);
        return new BlkparseSource(context, events[0].Number, hasResponses);
    }

    [GeneratedRegex(
        @"^\s*[0-9]+,[0-9]+\s+[0-9]+\s+[0-9]+\s+-?[0-9]+\.[0-9]+\s+[0-9]+\s+(?<action>[A-Za-z]{1,2})\s+[A-Z]+"
    )]
    private static partial Regex EventLine();
}
