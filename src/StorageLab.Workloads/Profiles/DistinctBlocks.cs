using System.Numerics;
using System.Runtime.InteropServices;

namespace StorageLab.Workloads.Profiles;

/// <summary>
/// Counts the distinct 4 KiB blocks that were touched, and written, in bounded memory. Each piece of 256 KiB has a
/// bitmap, and the count is exact while the bitmaps fit. Beyond that, only the pieces whose hash starts with enough
/// zeros are kept, and their count is scaled up. The error is then about 0.2%.
/// </summary>
public sealed partial class DistinctBlocks(int mostPieces = 1 << 20)
{
    public const int BlockBytes = 4096;

    /// <summary>No real request is longer. A damaged one counts only this far, or it could take hours.</summary>
    public const long MaxRequestBytes = 1L << 32;

    // A piece has 64 blocks, one for each bit of a ulong.
    private const int PieceShift = 6;
    private const int LastBit = 63;

    private readonly Dictionary<(long Owner, long Piece), (ulong Touched, ulong Written)> bitmaps = [];

    // One piece in 2^halvings is kept.
    private int halvings;
    private long touchedBlocks;
    private long writtenBlocks;

    public bool IsExact => halvings == 0;

    public double TouchedBytes => Math.ScaleB(touchedBlocks * (double)BlockBytes, halvings);

    public double WrittenBytes => Math.ScaleB(writtenBlocks * (double)BlockBytes, halvings);

    /// <summary>Adds a request. <paramref name="owner"/> is any number that tells devices and files apart.</summary>
    public void Add(long owner, long offsetBytes, long sizeBytes, bool isWrite)
    {
        if (sizeBytes > 0)
        {
            var firstBlock = offsetBytes / BlockBytes;
            var lastBlock = (offsetBytes + Math.Min(sizeBytes, MaxRequestBytes) - 1) / BlockBytes;
            MarkBlocks(owner, firstBlock, lastBlock, isWrite);
        }

        if (bitmaps.Count >= mostPieces)
        {
            HalveSample();
        }
    }

    private void MarkBlocks(long owner, long firstBlock, long lastBlock, bool isWrite)
    {
        var firstPiece = firstBlock >> PieceShift;
        var lastPiece = lastBlock >> PieceShift;
        var fromFirstBlock = ulong.MaxValue << (int)(firstBlock & LastBit);
        var upToLastBlock = ulong.MaxValue >> (LastBit - (int)(lastBlock & LastBit));
        for (var piece = firstPiece; piece <= lastPiece; piece++)
        {
            if (!IsSampled(owner, piece))
            {
                continue;
            }

            var blocks = piece == firstPiece ? fromFirstBlock : ulong.MaxValue;
            if (piece == lastPiece)
            {
                blocks &= upToLastBlock;
            }

            ref var bitmap = ref CollectionsMarshal.GetValueRefOrAddDefault(bitmaps, (owner, piece), out _);
            touchedBlocks += BitOperations.PopCount(blocks & ~bitmap.Touched);
            bitmap.Touched |= blocks;
            if (isWrite)
            {
                writtenBlocks += BitOperations.PopCount(blocks & ~bitmap.Written);
                bitmap.Written |= blocks;
            }
        }
    }

    private bool IsSampled(long owner, long piece)
    {
        // The large odd multipliers spread neighbouring pieces over the hash's leading bits.
        var key = (ulong)piece + ((ulong)owner * 0xD1342543DE82EF95);
        var mixed = key * 0x9E3779B97F4A7C15;
        var hash = (mixed ^ (mixed >> 32)) * 0xBF58476D1CE4E5B9;
        return BitOperations.LeadingZeroCount(hash) >= halvings;
    }

    private void HalveSample()
    {
        halvings++;
        foreach (var (key, bitmap) in bitmaps)
        {
            if (!IsSampled(key.Owner, key.Piece))
            {
                bitmaps.Remove(key);
                touchedBlocks -= BitOperations.PopCount(bitmap.Touched);
                writtenBlocks -= BitOperations.PopCount(bitmap.Written);
            }
        }
    }
}
