using MathNet.Numerics.Statistics;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.Measuring;

/// <summary>The transfer rate, in MB/s, of a stretch that starts at an offset.</summary>
public readonly record struct RateSample(double OffsetBytes, double Rate);

/// <summary>Transfer rates measured along a device, in order of offset and one for each offset.</summary>
public sealed partial class RateSweep
{
    public const int MaxSamples = 100_000;

    /// <summary>Repeats of an offset give their median. A very long sweep is thinned by joining neighbours.</summary>
    /// <exception cref="InputException">There are fewer than three offsets.</exception>
    public RateSweep(string format, IReadOnlyList<RateSample> measured, IEnumerable<string> warnings)
    {
        var usable = measured.Where(sample => sample.Rate > 0).ToList();
        var distinct = usable
            .GroupBy(sample => sample.OffsetBytes, sample => sample.Rate)
            .Select(repeats => new RateSample(repeats.Key, repeats.Median()))
            .OrderBy(sample => sample.OffsetBytes)
            .ToList();
        if (distinct.Count < 3)
        {
            throw new InputException(
                $"The sweep has a rate above zero at {NumberText.Count(distinct.Count, "offset")}, and needs three at least."
            );
        }

        var joined = ((distinct.Count - 1) / MaxSamples) + 1;
        Format = format;
        Samples =
        [
            .. distinct
                .Chunk(joined)
                .Select(chunk => chunk[0] with { Rate = chunk.Select(sample => sample.Rate).HarmonicMean() }),
        ];
        EndBytes =
            distinct[^1].OffsetBytes
            + distinct.Zip(distinct.Skip(1), (one, next) => next.OffsetBytes - one.OffsetBytes).Median();
        Warnings =
        [
            .. warnings,
            .. usable.Count == measured.Count
                ? []
                : new[]
                {
                    $"Left out {NumberText.Count(measured.Count - usable.Count, "measurement")} with a rate of zero.",
                },
        ];
        Notes =
        [
            $"Read {NumberText.Count(measured.Count, "measurement")} as {format}.",
            .. distinct.Count < usable.Count
                ? ["Where an offset was measured more than once, the median counts."]
                : Array.Empty<string>(),
            .. joined > 1
                ? [$"Every {joined} neighbours were joined into one sample: their bytes over their time."]
                : Array.Empty<string>(),
        ];
    }

    public string Format { get; }

    public IReadOnlyList<RateSample> Samples { get; }

    /// <summary>One typical step beyond the last offset.</summary>
    public double EndBytes { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<string> Notes { get; }
}
