namespace StorageLab.Workloads.Models;

/// <summary>Where a stream's requests lie and how large they are.</summary>
/// <param name="SizesBytes">The distribution of the requests' sizes, with at most 16 values.</param>
/// <param name="LowBytes">The lowest offset.</param>
/// <param name="HighBytes">The highest offset at which a request starts.</param>
/// <param name="AlignmentBytes">A power of two that divides every offset.</param>
/// <param name="SequentialShare">The share of requests that start where the one before ended.</param>
public sealed record AccessModel(
    Histogram SizesBytes,
    long LowBytes,
    long HighBytes,
    long AlignmentBytes,
    double SequentialShare
)
{
    private const long MaxBytes = 1L << 61;

    /// <summary>Tells whether the figures, which may come from a user's file, agree with each other.</summary>
    internal bool IsValid()
    {
        var hasOffsets = LowBytes >= 0 && LowBytes <= HighBytes && HighBytes <= MaxBytes && AlignmentBytes > 0;
        return hasOffsets && SequentialShare is >= 0 and <= 1 && SizesBytes.IsValid(min: 0, max: MaxBytes);
    }
}
