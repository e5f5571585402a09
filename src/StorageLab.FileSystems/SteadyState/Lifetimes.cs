namespace StorageLab.FileSystems.SteadyState;

/// <summary>Sorts blocks into classes by a running mean of the times between their writes. Time counts users' writes; each class lives four times as long as the one before.</summary>
internal sealed class Lifetimes(int blocks, int classes)
{
    private const float Weight = 0.25f;

    // Six bytes a block: a clock that wraps after 65,536 passes over the blocks, and a mean in passes.
    private readonly int clockShift = Math.Max(0, int.Log2(blocks) - 15);
    private readonly uint[] writtenAt = new uint[blocks];
    private readonly Half[] means = new Half[blocks];

    public int ClassOnWrite(int block, long now, bool isNew)
    {
        var mean = isNew ? 1 : float.Lerp((float)means[block], Age(block, now), Weight);
        (means[block], writtenAt[block]) = ((Half)Math.Min(mean, (float)Half.MaxValue), (uint)(now >> clockShift));
        return ClassOf(mean);
    }

    /// <summary>A block that has outlived its mean is expected to last as long again.</summary>
    public int ClassOnCopy(int block, long now) => ClassOf(Math.Max((float)means[block], Age(block, now)));

    private float Age(int block, long now) =>
        (float)((long)((uint)(now >> clockShift) - writtenAt[block]) << clockShift) / blocks;

    private int ClassOf(float passes) =>
        Math.Clamp((((BitConverter.SingleToInt32Bits(passes) >> 23) - 127) >> 1) + (classes * 5 / 8), 0, classes - 1);
}
