namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// An adaptive threshold: the shortest pause after which, by recent gaps, one segment can probably be cleaned before users return.
/// The chance demanded falls as clean segments run out.
/// </summary>
internal sealed class IdleThreshold(double startingMs)
{
    // The paper's measure of a good predictor.
    private const double Confidence = 0.9;
    private const double Memory = 0.99;
    private const int LeastGaps = 10;

    private static readonly double[] CandidatesMs =
    [
        .. Enumerable.Range(-6, 13).Select(power => 1000 * Math.Pow(2, power)),
    ];

    private readonly (double Reached, double Sufficed)[] tallies = new (double, double)[CandidatesMs.Length];

    public void Learn(double gapMs, double cleaningMs)
    {
        for (var index = 0; index < CandidatesMs.Length && gapMs > CandidatesMs[index]; index++)
        {
            tallies[index] = (
                (Memory * tallies[index].Reached) + 1,
                (Memory * tallies[index].Sufficed) + (gapMs > CandidatesMs[index] + cleaningMs ? 1 : 0)
            );
        }
    }

    /// <summary><paramref name="cleanShare"/> is the share of the target that is clean. With no good candidate, the starting threshold holds.</summary>
    public double Ms(double cleanShare)
    {
        for (var index = 0; index < CandidatesMs.Length && tallies[index].Reached >= LeastGaps; index++)
        {
            if (tallies[index].Sufficed >= Confidence * cleanShare * tallies[index].Reached)
            {
                return CandidatesMs[index];
            }
        }

        return startingMs;
    }
}
