using StorageLab.Workloads.Bursts;

namespace StorageLab.Workloads.Models;

/// <summary>The kind of model to fit, and the rule that decides where bursts end.</summary>
public sealed record FitOptions(FitMethod Method, StoppingRule Rule)
{
    /// <summary>Clusters the gaps and fits a model to them. There must be at least one gap.</summary>
    public (Clustering Clustering, GapModel Model) Fit(ReadOnlySpan<double> gapsSeconds)
    {
        var clustering = new Clustering(gapsSeconds, Rule);
        return (clustering, GapModel.Fit(gapsSeconds, clustering, Method));
    }
}
