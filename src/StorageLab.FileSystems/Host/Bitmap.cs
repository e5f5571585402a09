using System.Numerics;

namespace StorageLab.FileSystems.Host;

/// <summary>Which of a row of places are in use.</summary>
internal sealed class Bitmap(int count)
{
    public const int None = -1;

    private readonly ulong[] words = new ulong[(count + 63) / 64];

    public bool this[int place]
    {
        get => (words[place >> 6] >> place & 1) != 0;
        set => words[place >> 6] = value ? words[place >> 6] | (1UL << place) : words[place >> 6] & ~(1UL << place);
    }

    /// <summary>The first place from <paramref name="from"/> on that is in use, or free; <paramref name="end"/> if there is none before it.</summary>
    public int Next(int from, int end, bool isUsed)
    {
        while (from < end)
        {
            var rest = (isUsed ? words[from >> 6] : ~words[from >> 6]) >> from;
            if (rest != 0)
            {
                return Math.Min(end, from + BitOperations.TrailingZeroCount(rest));
            }

            from = (from | 63) + 1;
        }

        return end;
    }

    /// <summary>The runs of free places of this length or more, cut off at both ends.</summary>
    public IEnumerable<(int First, int End)> FreeRuns(int from, int end, int leastLength)
    {
        for (var first = Next(from, end, isUsed: false); first < end; first = Next(from, end, isUsed: false))
        {
            from = Next(first, end, isUsed: true);
            if (from - first >= leastLength)
            {
                yield return (first, from);
            }
        }
    }

    /// <summary>The start of the first free run of this length; <see cref="None"/> if there is none.</summary>
    public int FindRun(int from, int end, int length)
    {
        for (var first = Next(from, end, isUsed: false); first + length <= end; first = Next(from, end, isUsed: false))
        {
            from = Next(first, first + length, isUsed: true);
            if (from == first + length)
            {
                return first;
            }
        }

        return None;
    }

    public void Fill(int first, int length, bool isUsed)
    {
        for (var place = first; place < first + length; place++)
        {
            this[place] = isUsed;
        }
    }
}
