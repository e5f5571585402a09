using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Lfs;

/// <summary>The item that holds each block of a sparse file. Neighbouring blocks share a page, and so one look-up.</summary>
internal sealed class BlockTable
{
    public const int None = -1;

    private const int PageBlocks = 16;

    private readonly Dictionary<long, int[]> pages = [];
    private (long Number, int[] Items) latest = (-1, []);

    public ref int this[long block]
    {
        get
        {
            if (block / PageBlocks != latest.Number)
            {
                latest = (
                    block / PageBlocks,
                    CollectionsMarshal.GetValueRefOrAddDefault(pages, block / PageBlocks, out _) ??= [
                        .. Enumerable.Repeat(None, PageBlocks),
                    ]
                );
            }

            return ref latest.Items[block % PageBlocks];
        }
    }

    /// <summary>Those that have an item, from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public List<long> BlocksIn(long first, long end)
    {
        var span = Math.Max(0, (end / PageBlocks) - (first / PageBlocks) + 1);
        var numbers =
            span < pages.Count
                ? Enumerable.Range(0, (int)span).Select(step => (first / PageBlocks) + step).Where(pages.ContainsKey)
                : pages.Keys;
        return
        [
            .. numbers
                .SelectMany(number =>
                    pages[number].Select((item, index) => item == None ? None : (number * PageBlocks) + index)
                )
                .Where(block => block >= first && block < end),
        ];
    }
}
