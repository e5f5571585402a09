using System.Text.Json;
using System.Text.Json.Nodes;
using StorageLab.Core.Results;

namespace StorageLab.Runs.Model;

public enum RunStatus
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>A row of the Runs table, which is the truth about the queue. Times are UTC.</summary>
public sealed class Run : ISubmitted
{
    public static readonly DateTime NoJob = DateTime.UnixEpoch;

    /// <summary>Counts up within one installation; people call a run by it.</summary>
    public long Number { get; init; }

    /// <summary>Random, and part of the run's permanent link.</summary>
    public required string Id { get; init; }

    public required string Experiment { get; init; }

    public string? Name { get; set; }

    public string? SubmittedBy { get; set; }

    public string Notes { get; set; } = "";

    /// <summary>In lower case, each between commas: ",a,b,".</summary>
    public string Tags { get; set; } = "";

    public bool IsStarred { get; set; }

    public bool IsArchived { get; set; }

    /// <summary>Part of a sweep or of the reproductions, which have workers of their own.</summary>
    public bool IsBatch { get; init; }

    /// <summary>When it came in a bundle; null if it was made here.</summary>
    public DateTime? ImportedAt { get; init; }

    /// <summary>Every value in use, defaults included, so that a later change of default does not change the run.</summary>
    public required string ParametersJson { get; init; }

    public RunStatus Status { get; init; }

    public DateTime CreatedAt { get; init; }

    /// <summary>When Hangfire was last told of the run; <see cref="NoJob"/> if it has yet to be.</summary>
    public DateTime EnqueuedAt { get; init; }

    /// <summary>The start of the latest attempt.</summary>
    public DateTime? StartedAt { get; init; }

    public DateTime? FinishedAt { get; init; }

    public int Attempts { get; init; }

    /// <summary>The token of the latest attempt. Only its holder may write to a running row.</summary>
    public string? Owner { get; init; }

    /// <summary>The <see cref="Worker"/> of the latest attempt.</summary>
    public string? WorkerId { get; init; }

    public DateTime? LeaseUntil { get; init; }

    public double Progress { get; init; }

    public string? Step { get; init; }

    public string? Error { get; init; }

    /// <summary>The version of StorageLab that made the latest attempt.</summary>
    public string? Version { get; init; }

    /// <summary>The result's first headline metric, kept here so that a list need not load results.</summary>
    public string? HeadlineJson { get; set; }

    /// <summary>The result's warnings, kept here for a sweep's page.</summary>
    public string? WarningsJson { get; set; }

    /// <summary>See <see cref="RunIndex"/>. Empty in a run from before there was one, until the next start.</summary>
    public string Fingerprint { get; set; } = "";

    public string SearchText { get; set; } = "";

    public List<RunValue> Values { get; init; } = [];

    public List<RunInput> Inputs { get; init; } = [];

    public bool IsActive => Status is RunStatus.Queued or RunStatus.Running;

    public TimeSpan? Duration => FinishedAt - StartedAt;

    public IReadOnlyList<string> ReadTags() => Tags.Split(',', StringSplitOptions.RemoveEmptyEntries);

    public static List<string> ReadWarnings(string? json) =>
        json is null ? [] : JsonSerializer.Deserialize<List<string>>(json)!;

    public JsonObject ReadParameters() => JsonNode.Parse(ParametersJson)!.AsObject();

    public Metric? ReadHeadline() =>
        HeadlineJson is null ? null : JsonSerializer.Deserialize<Metric>(HeadlineJson, Result.JsonOptions);
}

/// <summary>A dataset that a run uses, as it was at submission.</summary>
public sealed class RunInput
{
    public long RunNumber { get; init; }

    public required string Parameter { get; init; }

    public required string DatasetId { get; init; }

    public required string Name { get; init; }

    public required string Sha256 { get; init; }
}

/// <summary>The one result of a run that succeeded.</summary>
public sealed class RunResult
{
    public long RunNumber { get; init; }

    public required string Json { get; init; }
}
