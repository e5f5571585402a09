namespace StorageLab.Traces;

/// <summary>The part of a trace to use.</summary>
public sealed record TraceSelection
{
    /// <summary>Names from <see cref="TraceReport.Devices"/>; null for all.</summary>
    public IReadOnlyList<string>? Devices { get; init; }

    /// <summary>The window's start, included, counted from the earliest record of the whole file.</summary>
    public double? StartSeconds { get; init; }

    /// <summary>The window's end, not included.</summary>
    public double? EndSeconds { get; init; }

    public OperationFilter Operations { get; init; }

    /// <summary>Where a trace names no operations, each record passes every filter.</summary>
    public bool Includes(Operation operation) =>
        (Operations, operation) switch
        {
            (OperationFilter.All, _) or (_, Operation.Unspecified) => true,
            (not OperationFilter.Writes, Operation.Read) => true,
            (not OperationFilter.Reads, Operation.Write) => true,
            _ => false,
        };
}

public enum OperationFilter
{
    ReadsAndWrites,
    Reads,
    Writes,
    All,
}
