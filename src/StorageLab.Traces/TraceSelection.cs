namespace StorageLab.Traces;

/// <summary>The part of a trace to use.</summary>
public sealed record TraceSelection
{
    /// <summary>The devices to use, named as in <see cref="TraceReport.Devices"/>, or null for all of them.</summary>
    public IReadOnlyList<string>? Devices { get; init; }

    /// <summary>
    /// The start of the time window, counted from the earliest record of the whole file. A record at this time is
    /// included.
    /// </summary>
    public double? StartSeconds { get; init; }

    /// <summary>The end of the time window. A record at this time is not included.</summary>
    public double? EndSeconds { get; init; }

    public OperationFilter Operations { get; init; }

    /// <summary>
    /// Tells whether an operation passes the filter. If a trace names no operations, each of its records passes every
    /// filter.
    /// </summary>
    public bool Includes(Operation operation) =>
        operation switch
        {
            Operation.Unspecified => true,
            Operation.Read => Operations != OperationFilter.Writes,
            Operation.Write => Operations != OperationFilter.Reads,
            _ => Operations == OperationFilter.All,
        };
}

public enum OperationFilter
{
    ReadsAndWrites,
    Reads,
    Writes,
    All,
}
