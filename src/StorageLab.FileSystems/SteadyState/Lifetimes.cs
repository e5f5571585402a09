namespace StorageLab.FileSystems.SteadyState;

/// <summary>
/// Sorts blocks into classes by a running mean of the times between their writes. Each class lives four times as long
/// as the one before. Time is counted in users' writes, and a pass is as many writes as there are blocks.
/// </summary>
internal sealed class Lifetimes(int blocks, int classes)
{
    private const float NewestIntervalWeight = 0.25f;
    private const int FloatMantissaBits = 23;
    private const int FloatExponentBias = 127;

    // A block takes only six bytes here: its last write on a coarse clock, which wraps after 65,536 passes, and its
    // mean.
    private readonly int clockShift = Math.Max(0, int.Log2(blocks) - 15);
    private readonly uint[] writtenAt = new uint[blocks];
    private readonly Half[] meanPasses = new Half[blocks];

    /// <summary>Updates the block's mean for a user's write, and returns its class.</summary>
    public int RecordWrite(int block, long now, bool isNew)
    {
        var mean = isNew ? 1 : float.Lerp((float)meanPasses[block], AgeInPasses(block, now), NewestIntervalWeight);
        meanPasses[block] = (Half)Math.Min(mean, (float)Half.MaxValue);
        writtenAt[block] = ToTicks(now);
        return ClassOf(mean);
    }

    /// <summary>
    /// Returns the class of a block that the cleaner copies. One that has outlived its mean is expected to last as long
    /// again.
    /// </summary>
    public int ClassOfSurvivor(int block, long now) =>
        ClassOf(Math.Max((float)meanPasses[block], AgeInPasses(block, now)));

    private uint ToTicks(long now) => (uint)(now >> clockShift);

    private float AgeInPasses(int block, long now)
    {
        var ticks = ToTicks(now) - writtenAt[block];
        var writes = (long)ticks << clockShift;
        return (float)writes / blocks;
    }

    private int ClassOf(float passes)
    {
        // A float's exponent is its logarithm to base 2, rounded down.
        var log2 = (BitConverter.SingleToInt32Bits(passes) >> FloatMantissaBits) - FloatExponentBias;
        var log4 = log2 >> 1;
        var classOfOnePass = classes * 5 / 8;
        return Math.Clamp(classOfOnePass + log4, 0, classes - 1);
    }
}
