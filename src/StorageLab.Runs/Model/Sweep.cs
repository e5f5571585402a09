using System.Text.Json;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;

namespace StorageLab.Runs.Model;

/// <summary>The runs of a parameter sweep, which were submitted together. Its state follows from theirs.</summary>
public sealed class Sweep : ISubmitted
{
    public long Number { get; init; }

    public required string Id { get; init; }

    public required string Experiment { get; init; }

    public string? Name { get; init; }

    public string? SubmittedBy { get; set; }

    /// <summary>The fields as they were given, lists and ranges included.</summary>
    public required string GivenJson { get; init; }

    /// <summary>A <see cref="SweepGrid"/> as JSON.</summary>
    public required string GridJson { get; init; }

    public DateTime CreatedAt { get; init; }

    public List<SweepRun> Members { get; init; } = [];

    public Dictionary<string, string> ReadGiven() => JsonSerializer.Deserialize<Dictionary<string, string>>(GivenJson)!;

    public SweepGrid ReadGrid() => JsonSerializer.Deserialize<SweepGrid>(GridJson, Result.JsonOptions)!;
}
