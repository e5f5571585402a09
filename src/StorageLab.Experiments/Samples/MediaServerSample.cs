using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

/// <summary>A block trace of reads, in which a few items, scattered over the disk, draw most of the visits.</summary>
internal static class MediaServerSample
{
    private const int Items = 230;
    private const int ItemBytes = 4 << 20;
    private const int Visits = 1500;
    private const double MeanPauseSeconds = 2;
    private const double RequestGapSeconds = 0.1;

    // A visit to a clip reads all of it in chunks. A visit to a table reads a few pages at random.
    private const int ChunkBytes = 128 << 10;
    private const int PageBytes = 4096;
    private const int PagesPerVisit = 10;

    public static Sample Sample { get; } =
        new(
            "sample-media-server",
            "Synthetic: reads of a 1 GB disk. Clips are streamed and tables are looked up, "
                + "each with Zipf's popularity, and the popular ones lie anywhere.",
            "time_s,op,offset_bytes,size_bytes",
            GenerateRows
        );

    private static IEnumerable<FormattableString> GenerateRows()
    {
        var random = new RandomSource(1, "media server");
        int[] itemsByRank = [.. Enumerable.Range(0, Items).OrderBy(_ => random.NextDouble())];
        var time = 0.0;
        for (var visit = 0; visit < Visits; visit++)
        {
            // A rank that is uniform on a logarithmic scale follows Zipf's law.
            var rank = (int)Math.Pow(Items + 1, random.NextDouble()) - 1;
            var itemOffset = (long)itemsByRank[rank] * ItemBytes;
            var isClip = rank % 2 == 1;
            var requests = isClip ? ItemBytes / ChunkBytes : PagesPerVisit;
            var requestBytes = isClip ? ChunkBytes : PageBytes;
            for (var request = 0; request < requests; request++)
            {
                var piece = isClip ? request : random.NextInt(ItemBytes / PageBytes);
                var offset = itemOffset + (piece * requestBytes);
                yield return $"{time:F3},read,{offset},{requestBytes}";
                time += RequestGapSeconds;
            }

            time += random.NextExponential(MeanPauseSeconds);
        }
    }
}
