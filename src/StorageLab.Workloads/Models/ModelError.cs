using StorageLab.Workloads.Conflicts;

namespace StorageLab.Workloads.Models;

/// <summary>A model's mean time to conflict against a trace's, at one propagation rate: a cell of the paper's Table 2. Both are exact.</summary>
public sealed record ModelError(double RatePerSecond, double TraceConflicts, double TraceSeconds, double ModelSeconds)
{
    /// <summary>With fewer expected conflicts in one pass, a trace says too little to judge a model by.</summary>
    public const int LeastConflicts = 5;

    public bool IsJudged => TraceConflicts >= LeastConflicts;

    public double Percent => 100 * ((ModelSeconds / TraceSeconds) - 1);

    /// <summary>Whether it is off by more than 30%, and by more than three standard errors of two counts of so many conflicts.</summary>
    public bool IsBeyondChance =>
        IsJudged
        && Math.Abs(Percent) > 30
        && Math.Abs(Math.Log(ModelSeconds / TraceSeconds)) > 3 * Math.Sqrt(2 / TraceConflicts);

    /// <summary>Empty if the gaps, or the model's, are all zero.</summary>
    public static List<ModelError> Measure(
        GapModel model,
        ReadOnlySpan<double> gapsSeconds,
        IEnumerable<ReplicaSet> replicaSets
    )
    {
        var arrivals = new ModelArrivals(model);
        if (!gapsSeconds.ContainsAnyExcept(0) || arrivals.MeanGapSeconds == 0)
        {
            return [];
        }

        var trace = new CyclicArrivals(gapsSeconds);
        var count = gapsSeconds.Length;
        return
        [
            .. replicaSets.Select(replicas =>
            {
                var conflicts = trace.ConflictsPerCycle(replicas);
                return new ModelError(
                    replicas.PropagationRatePerSecond,
                    conflicts,
                    trace.MeanGapSeconds * count / conflicts,
                    arrivals.ExactTimeToConflict(replicas)
                );
            }),
        ];
    }

    /// <summary>The largest error, without its sign, at the rates that can be judged; null if there are none.</summary>
    public static double? Worst(IEnumerable<ModelError> errors) =>
        errors.Where(error => error.IsJudged).Max(error => (double?)Math.Abs(error.Percent));
}
