using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Disks.Measuring;

namespace StorageLab.App.Cli;

/// <summary>The places on a device at which <see cref="MeasureCommand"/> reads.</summary>
/// <param name="Offsets">Where each sample starts, in bytes.</param>
/// <param name="IsReduced">Whether the samples are fewer or shorter than was asked for.</param>
internal sealed record SamplePlan(long[] Offsets, long SampleBytes, bool IsReduced)
{
    public const int MinSamples = 3;

    private const int BlockBytes = DirectReader.Alignment;
    private const int BlocksPerMebibyte = (1 << 20) / BlockBytes;

    /// <summary>
    /// Spreads the samples evenly. They never overlap, or a later one would come from the drive's own cache. On a small
    /// device they first shrink to 1 MiB, and then become fewer.
    /// </summary>
    /// <exception cref="InputException">The device is too small for three samples.</exception>
    public static SamplePlan Create(string path, long deviceBytes, int wantedSamples, long wantedBytes)
    {
        var deviceBlocks = deviceBytes / BlockBytes;
        var wantedBlocks = Math.Max(1, wantedBytes / BlockBytes);

        // Each sample is given one block more than its length.
        var fittingBlocks = (deviceBlocks / wantedSamples) - 1;
        var sampleBlocks = Math.Min(wantedBlocks, Math.Max(BlocksPerMebibyte, fittingBlocks));
        var sampleBytes = sampleBlocks * BlockBytes;
        var count = (int)Math.Min(wantedSamples, deviceBlocks / (sampleBlocks + 1));
        if (count < MinSamples)
        {
            throw new InputException(
                $"{InputException.Quote(path)} holds {NumberText.Bytes(deviceBytes)}, "
                    + $"too little for three samples of {NumberText.Bytes(sampleBytes)}."
            );
        }

        var offsets = new long[count];
        for (var sample = 0; sample < count; sample++)
        {
            var firstBlock = deviceBlocks * sample / count;
            offsets[sample] = firstBlock * BlockBytes;
        }

        var isReduced = sampleBlocks < wantedBlocks || count < wantedSamples;
        return new SamplePlan(offsets, sampleBytes, isReduced);
    }
}
