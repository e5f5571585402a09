using System.Numerics;

namespace StorageLab.FileSystems.Host;

/// <summary>One bit for each of a row of blocks, sectors or inodes, which is set while it is in use.</summary>
/// <remarks>
/// A ulong is shifted by its count modulo 64, so shifting by an index finds that index's bit in its word.
/// </remarks>
internal sealed class Bitmap(int count)
{
    public const int None = -1;

    private const int WordShift = 6;
    private const int WordBits = 1 << WordShift;

    private readonly ulong[] words = new ulong[(count + WordBits - 1) / WordBits];

    public bool this[int index]
    {
        get => ((words[index >> WordShift] >> index) & 1) != 0;
        set
        {
            ref var word = ref words[index >> WordShift];
            var bit = 1UL << index;
            word = value ? word | bit : word & ~bit;
        }
    }

    /// <summary>
    /// Returns the first index from <paramref name="from"/> on whose bit equals <paramref name="isUsed"/>, or
    /// <paramref name="end"/> if there is none before that.
    /// </summary>
    public int FindNext(int from, int end, bool isUsed)
    {
        var index = from;
        while (index < end)
        {
            var word = words[index >> WordShift];
            var matches = (isUsed ? word : ~word) >> index;
            if (matches != 0)
            {
                return Math.Min(end, index + BitOperations.TrailingZeroCount(matches));
            }

            var lastOfWord = index | (WordBits - 1);
            index = lastOfWord + 1;
        }

        return end;
    }

    /// <summary>Lists the free runs that are long enough after they have been cut off at the two limits.</summary>
    public IEnumerable<(int First, int End)> FreeRuns(int from, int end, int minLength)
    {
        var runStart = FindNext(from, end, isUsed: false);
        while (runStart < end)
        {
            var runEnd = FindNext(runStart, end, isUsed: true);
            if (runEnd - runStart >= minLength)
            {
                yield return (runStart, runEnd);
            }

            runStart = FindNext(runEnd, end, isUsed: false);
        }
    }

    /// <summary>Returns the start of the first free run of this length, or <see cref="None"/>.</summary>
    public int FindFreeRun(int from, int end, int length)
    {
        var runStart = FindNext(from, end, isUsed: false);
        while (runStart + length <= end)
        {
            var runEnd = FindNext(runStart, runStart + length, isUsed: true);
            if (runEnd == runStart + length)
            {
                return runStart;
            }

            runStart = FindNext(runEnd, end, isUsed: false);
        }

        return None;
    }

    public bool IsFree(int first, int length) => FindNext(first, first + length, isUsed: true) == first + length;

    public void Fill(int first, int length, bool isUsed)
    {
        for (var index = first; index < first + length; index++)
        {
            this[index] = isUsed;
        }
    }
}
