namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// An adaptive threshold for background cleaning. It is the shortest pause after which, judging by recent gaps, one
/// segment can probably be cleaned before users return. The chance that it demands falls as clean segments run out.
/// </summary>
/// <param name="fallbackMs">The threshold while no candidate is good enough.</param>
internal sealed class IdleThreshold(double fallbackMs)
{
    // Blackwell, Harris and Seltzer (section 5.1) find their 2 s predictor right more than this share of the time.
    private const double Confidence = 0.9;

    // Each gap that reaches a candidate multiplies the weight of the earlier ones by this.
    private const double Decay = 0.99;
    private const int MinGaps = 10;

    // The candidates double from 1/64 s to 64 s.
    private static readonly double[] CandidatesMs =
    [
        .. Enumerable.Range(-6, 13).Select(power => 1000 * Math.Pow(2, power)),
    ];

    private readonly Tally[] tallies = new Tally[CandidatesMs.Length];

    /// <summary>Takes in an idle gap, given the time that it takes to clean one segment.</summary>
    public void Learn(double gapMs, double cleaningMs)
    {
        for (var index = 0; index < CandidatesMs.Length && gapMs > CandidatesMs[index]; index++)
        {
            var wasLongEnough = gapMs > CandidatesMs[index] + cleaningMs;
            ref var tally = ref tallies[index];
            tally.Gaps = (Decay * tally.Gaps) + 1;
            tally.LongEnoughGaps = (Decay * tally.LongEnoughGaps) + (wasLongEnough ? 1 : 0);
        }
    }

    /// <summary>Returns the threshold for a volume in which this share of the cleaner's target is clean.</summary>
    public double ChooseMs(double cleanShare)
    {
        var requiredChance = Confidence * cleanShare;
        for (var index = 0; index < CandidatesMs.Length && tallies[index].Gaps >= MinGaps; index++)
        {
            if (tallies[index].LongEnoughGaps >= requiredChance * tallies[index].Gaps)
            {
                return CandidatesMs[index];
            }
        }

        return fallbackMs;
    }

    /// <summary>Weighted counts of the gaps that outlasted a candidate, and of those that left time to clean.</summary>
    private struct Tally
    {
        public double Gaps;
        public double LongEnoughGaps;
    }
}
