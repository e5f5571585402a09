using MathNet.Numerics.RootFinding;
using StorageLab.FileSystems.Cleaning;

namespace StorageLab.FileSystems.SteadyState;

/// <summary>Write amplification on a volume of many segments. Greedy's is an approximation, close for segments of many blocks.</summary>
public static class ClosedForm
{
    private const int MinGreedyBlocks = 32;

    /// <summary>Null where none is known.</summary>
    public static double? Of(
        WritePattern pattern,
        CleaningPolicy policy,
        Placement placement,
        double utilization,
        int blocksPerSegment
    )
    {
        var greedyGain = 1 + (0.5 / blocksPerSegment);
        return (pattern, placement) switch
        {
            (UniformWrites, not Placement.ByLifetime) when policy == CleaningPolicy.Fifo => Fifo(utilization, (1, 1)),
            (UniformWrites, not Placement.ByLifetime)
                when policy == CleaningPolicy.Greedy && blocksPerSegment >= MinGreedyBlocks => Math.Max(
                1,
                Fifo(utilization / greedyGain, (1, 1)) / greedyGain
            ),
            (HotColdWrites it, Placement.None) when policy == CleaningPolicy.Fifo => Fifo(
                utilization,
                (it.WriteShare, it.BlockShare),
                (1 - it.WriteShare, 1 - it.BlockShare)
            ),
            _ => null,
        };
    }

    // The log comes round every 1 / (utilization × amplification) passes, and a block is copied each time that it has survived.
    private static double Fifo(double utilization, params (double Writes, double Blocks)[] classes) =>
        Bisection.FindRoot(
            amplification =>
                classes.Sum(it => it.Writes / (1 - Math.Exp(-it.Writes / it.Blocks / utilization / amplification)))
                - amplification,
            0.5,
            1e4,
            1e-9,
            200
        );
}
