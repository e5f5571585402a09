using System.Text.Json;
using StorageLab.Core.Results;
using StorageLab.Core.Sweeps;

namespace StorageLab.Runs.Model;

/// <summary>Runs that were submitted together. Its state is theirs.</summary>
public sealed class Sweep : ISubmitted
{
    public long Number { get; init; }

    public required string Id { get; init; }

    public required string Experiment { get; init; }

    public string? Name { get; init; }

    public string? SubmittedBy { get; set; }

    /// <summary>The fields as they were given, lists and ranges included.</summary>
    public required string GivenJson { get; init; }

    public required string GridJson { get; init; }

    public DateTime CreatedAt { get; init; }

    public List<SweepRun> Members { get; init; } = [];

    public Dictionary<string, string> ReadGiven() => JsonSerializer.Deserialize<Dictionary<string, string>>(GivenJson)!;

    public SweepGrid ReadGrid() => JsonSerializer.Deserialize<SweepGrid>(GridJson, Result.JsonOptions)!;
}

/// <summary>A place in a sweep. A retry puts another run in it, and a finished run may fill places in several sweeps.</summary>
public sealed class SweepRun
{
    public long SweepNumber { get; init; }

    public int Variant { get; init; }

    public int Replication { get; init; }

    public long RunNumber { get; set; }

    public Run? Run { get; set; }

    /// <summary>The run had finished before, with the same parameters, data, seed and version.</summary>
    public bool IsReused { get; set; }
}
