using System.Numerics;
using System.Runtime.InteropServices;

namespace StorageLab.Workloads.Profiles;

/// <summary>
/// Counts the distinct 4 KiB blocks that were touched, and written, in bounded memory. It is exact while the bitmaps fit. Beyond that it keeps
/// only the 256 KiB pieces whose hash starts with enough zeros, and scales up; the error is then about 0.2%.
/// </summary>
public sealed partial class DistinctBlocks(int mostPieces = 1 << 20)
{
    public const int BlockBytes = 4096;

    /// <summary>No real request is longer. A damaged one counts only this far, or it could take hours.</summary>
    public const long MaxRequestBytes = 1L << 32;

    private readonly Dictionary<(long Owner, long Piece), (ulong Touched, ulong Written)> pieces = [];
    private int halvings;
    private long touched;
    private long written;

    public bool IsExact => halvings == 0;

    public double TouchedBytes => Math.ScaleB(touched * (double)BlockBytes, halvings);

    public double WrittenBytes => Math.ScaleB(written * (double)BlockBytes, halvings);

    /// <summary><paramref name="owner"/> tells devices and files apart.</summary>
    public void Add(long owner, long offsetBytes, long sizeBytes, bool isWrite)
    {
        var first = offsetBytes / BlockBytes;
        var last = (offsetBytes + Math.Min(sizeBytes, MaxRequestBytes) - 1) / BlockBytes;
        for (var piece = first >> 6; piece <= last >> 6 && sizeBytes > 0; piece++)
        {
            if (IsKept((owner, piece)))
            {
                var blocks =
                    (piece == first >> 6 ? ulong.MaxValue << (int)(first & 63) : ulong.MaxValue)
                    & (piece == last >> 6 ? ulong.MaxValue >> (63 - (int)(last & 63)) : ulong.MaxValue);
                ref var seen = ref CollectionsMarshal.GetValueRefOrAddDefault(pieces, (owner, piece), out _);
                touched += BitOperations.PopCount(blocks & ~seen.Touched);
                written += isWrite ? BitOperations.PopCount(blocks & ~seen.Written) : 0;
                seen = (seen.Touched | blocks, isWrite ? seen.Written | blocks : seen.Written);
            }
        }

        if (pieces.Count >= mostPieces)
        {
            Halve();
        }
    }

    private bool IsKept((long Owner, long Piece) key)
    {
        var hash = ((ulong)key.Piece + ((ulong)key.Owner * 0xD1342543DE82EF95)) * 0x9E3779B97F4A7C15;
        return BitOperations.LeadingZeroCount((hash ^ (hash >> 32)) * 0xBF58476D1CE4E5B9) >= halvings;
    }

    private void Halve()
    {
        halvings++;
        foreach (var (key, seen) in pieces)
        {
            if (!IsKept(key))
            {
                pieces.Remove(key);
                touched -= BitOperations.PopCount(seen.Touched);
                written -= BitOperations.PopCount(seen.Written);
            }
        }
    }
}
