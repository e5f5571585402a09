using System.Text.Json;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces;

namespace StorageLab.Workloads.Models;

/// <summary>Where a stream's requests lie and how large they are.</summary>
/// <param name="SizesBytes">At most 16 values.</param>
/// <param name="LowBytes">The lowest offset.</param>
/// <param name="HighBytes">The highest offset at which a request starts.</param>
/// <param name="AlignmentBytes">A power of two that divides every offset.</param>
/// <param name="SequentialShare">The share of requests that start where the one before ended.</param>
public sealed record AccessModel(
    Histogram SizesBytes,
    long LowBytes,
    long HighBytes,
    long AlignmentBytes,
    double SequentialShare
);

/// <summary>The reads, or the writes, of one stream. Its times count from the start of the trace. A single request has no gaps.</summary>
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
);

/// <summary>The saved model of a whole trace.</summary>
public sealed record WorkloadModel
{
    public const string FormatName = "storagelab-burst-model";
    public const int CurrentVersion = 1;

    private const long MaxOffset = 1L << 61;

    public string Format { get; init; } = FormatName;

    public int Version { get; init; } = CurrentVersion;

    /// <summary>The name of the trace.</summary>
    public required string Source { get; init; }

    /// <summary>True if streams are files; false if they are extents, and offsets count from the start of a device.</summary>
    public required bool IsFileLevel { get; init; }

    public required double DurationS { get; init; }

    /// <summary>The relative rate of requests in each hour of the day, counted from the trace's start; null for a trace of under a day.</summary>
    public double[]? HourlyWeights { get; init; }

    /// <summary>Writes before reads, and the busiest first.</summary>
    public required IReadOnlyList<ProcessModel> Processes { get; init; }

    public static bool Recognizes(InputFile file) => JsonInput.Names(file, FormatName);

    /// <exception cref="InputException">The file is no model, is damaged, or comes from a newer version.</exception>
    public static WorkloadModel Read(InputFile file)
    {
        var model = JsonInput.Read<WorkloadModel>(file, FormatName, CurrentVersion, "a model");
        return model.Fault() is { } fault
            ? throw new InputException($"{InputException.Quote(file.Name)} is a damaged model: {fault}.")
            : model;
    }

    public void Write(Stream stream) => JsonSerializer.Serialize(stream, this, JsonInput.Options);

    private string? Fault() =>
        DurationS is not (>= 0 and < 5e9) || Processes.Count == 0 ? "it has no duration or no streams"
        : HourlyWeights is not null
        && (
            HourlyWeights.Length != 24
            || HourlyWeights.Any(weight => weight is not (>= 0 and < 1e18))
            || HourlyWeights.Sum() == 0
        )
            ? "hourly_weights are not 24 rates"
        : Processes
            .Index()
            .Where(process => !IsValid(process.Item))
            .Select(process => $"the figures of process {process.Index + 1} contradict each other")
            .FirstOrDefault();

    private bool IsValid(ProcessModel? process) =>
        process
            is {
                Requests: > 0 and <= int.MaxValue,
                FirstS: >= 0,
                Operation: Operation.Read or Operation.Write,
                Access: { LowBytes: >= 0, SequentialShare: >= 0 and <= 1 } access
            }
        && process.FirstS <= process.LastS
        && process.LastS <= DurationS
        && (process.Gaps?.IsValid() ?? process.Requests == 1)
        && access.LowBytes <= access.HighBytes
        && access.HighBytes <= MaxOffset
        && access.AlignmentBytes > 0
        && access.SizesBytes.IsValid(0, MaxOffset);
}
