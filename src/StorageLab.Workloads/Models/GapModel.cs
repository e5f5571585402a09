using System.Text.Json.Serialization;
using StorageLab.Core.Statistics;
using StorageLab.Workloads.Bursts;
using StorageLab.Workloads.Conflicts;

namespace StorageLab.Workloads.Models;

public enum FitMethod
{
    /// <summary>A <see cref="GapChain"/>.</summary>
    Auto,

    /// <summary>The paper's <see cref="TwoLevelModel"/>.</summary>
    Johnson,
}

/// <summary>A compact model of one stream's arrivals.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "model")]
[JsonDerivedType(typeof(TwoLevelModel), "two_level")]
[JsonDerivedType(typeof(GapChain), "chain")]
public abstract record GapModel
{
    /// <summary>Needs one gap or more. The clustering is that of these gaps.</summary>
    public static GapModel Fit(ReadOnlySpan<double> gapsSeconds, Clustering clustering, FitMethod method) =>
        method == FitMethod.Johnson
            ? TwoLevelModel.Fit(gapsSeconds, clustering)
            : GapChain.Fit(gapsSeconds, clustering);

    /// <summary>A few words for a table.</summary>
    public abstract string Describe();

    public abstract double MeanGapSeconds();

    /// <summary>The long-run share of updates that conflict, without simulation.</summary>
    public abstract double ConflictsPerUpdate(ReplicaSet replicas);

    /// <summary>Starts the process; each call of the result draws the next gap.</summary>
    public abstract Func<double> Sampler(RandomSource random);

    /// <summary>Whether the figures, which may come from a user's file, make a process.</summary>
    internal abstract bool IsValid();
}
