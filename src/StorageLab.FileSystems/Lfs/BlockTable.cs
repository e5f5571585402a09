using System.Runtime.InteropServices;

namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// Maps each block of a sparse file to a number, such as its item or its address. Neighbouring blocks share a page, and
/// the latest page is remembered, so a run of blocks takes one look-up.
/// </summary>
internal sealed class BlockTable
{
    /// <summary>The value of a block that has not been set.</summary>
    public const int None = -1;

    private const int PageBlocks = 16;

    private readonly Dictionary<long, int[]> pages = [];
    private long latestPageNumber = -1;
    private int[] latestPage = [];

    public ref int this[long block]
    {
        get
        {
            var pageNumber = block / PageBlocks;
            if (pageNumber != latestPageNumber)
            {
                latestPage = FindOrAddPage(pageNumber);
                latestPageNumber = pageNumber;
            }

            return ref latestPage[block % PageBlocks];
        }
    }

    /// <summary>
    /// Returns the blocks from <paramref name="first"/> up to <paramref name="end"/> that have a value. They are not
    /// sorted.
    /// </summary>
    public List<long> BlocksIn(long first, long end)
    {
        var blocks = new List<long>();
        foreach (var pageNumber in CandidatePages(first / PageBlocks, end / PageBlocks))
        {
            var page = pages[pageNumber];
            for (var index = 0; index < page.Length; index++)
            {
                var block = (pageNumber * PageBlocks) + index;
                if (page[index] != None && block >= first && block < end)
                {
                    blocks.Add(block);
                }
            }
        }

        return blocks;
    }

    private int[] FindOrAddPage(long pageNumber)
    {
        ref var page = ref CollectionsMarshal.GetValueRefOrAddDefault(pages, pageNumber, out _);
        if (page is null)
        {
            page = new int[PageBlocks];
            Array.Fill(page, None);
        }

        return page;
    }

    /// <summary>Returns the pages that exist in the range, or all pages if going through those is less work.</summary>
    private IEnumerable<long> CandidatePages(long firstPage, long lastPage)
    {
        var pagesInRange = Math.Max(0, lastPage - firstPage + 1);
        if (pagesInRange >= pages.Count)
        {
            return pages.Keys;
        }

        return Enumerable.Range(0, (int)pagesInRange).Select(step => firstPage + step).Where(pages.ContainsKey);
    }
}
