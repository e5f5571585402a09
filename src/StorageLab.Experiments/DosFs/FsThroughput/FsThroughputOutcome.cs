namespace StorageLab.Experiments.DosFs;

/// <summary>How fast FFS and DosFs are, both fresh and aged.</summary>
/// <param name="Fresh">The measurements on empty file systems.</param>
/// <param name="Aged">The measurements after old files have come and gone.</param>
/// <param name="FfsRateLosingRevolutions">FFS's rate in kB/s if it lost a revolution for every block.</param>
internal sealed record FsThroughputOutcome(
    ThroughputComparison Fresh,
    ThroughputComparison Aged,
    double FfsRateLosingRevolutions
);

/// <summary>The measurements on FFS and DosFs at one age.</summary>
/// <param name="Ffs">FFS's rates for the large file.</param>
/// <param name="DosFs">DosFs's rates for the large file, at each size of its logical block.</param>
/// <param name="Tests">The times of the other tests.</param>
internal sealed record ThroughputComparison(
    SequentialRates Ffs,
    IReadOnlyList<DosFsRates> DosFs,
    IReadOnlyList<TestTimes> Tests
)
{
    public DosFsRates DosFsAt(int blockKib) => DosFs.Single(rates => rates.BlockKib == blockKib);

    public TestTimes TimesOf(ThroughputTest test) => Tests.Single(times => times.Test == test);
}

/// <summary>The rates of writing and reading a large file, in kB/s.</summary>
internal sealed record SequentialRates(double Write, double Read);

/// <summary>DosFs's rates for a large file at one size of its logical block, in kB/s.</summary>
internal sealed record DosFsRates(int BlockKib, double Write, double Read, double ReadWithoutReadAhead);

/// <summary>The times that one test takes on FFS and on DosFs.</summary>
/// <param name="FfsSeconds">Its time on FFS.</param>
/// <param name="DosFsSeconds">Its time on DosFs with the chosen logical block.</param>
/// <param name="SmallBlockSeconds">Its time on DosFs with a logical block of one cluster.</param>
internal sealed record TestTimes(ThroughputTest Test, double FfsSeconds, double DosFsSeconds, double SmallBlockSeconds)
{
    public double DosFsPercentOfFfs => 100 * DosFsSeconds / FfsSeconds;
}
