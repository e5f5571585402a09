using StorageLab.Core.Statistics;

namespace StorageLab.Experiments.Samples;

internal static class MediaServerSample
{
    private const int Items = 230;
    private const int ItemBytes = 4 << 20;
    private const int ChunkBytes = 128 << 10;

    public static Sample Sample { get; } =
        new(
            "sample-media-server",
            "Synthetic: reads of a 1 GB disk. Clips are streamed and tables are looked up, each with Zipf's popularity, and the popular ones lie anywhere.",
            "time_s,op,offset_bytes,size_bytes",
            Rows
        );

    private static IEnumerable<FormattableString> Rows()
    {
        var random = new RandomSource(1, "media server");
        int[] byRank = [.. Enumerable.Range(0, Items).OrderBy(_ => random.NextDouble())];
        for (var (visit, time) = (0, 0.0); visit < 1500; visit++, time += random.NextExponential(2))
        {
            var rank = (int)Math.Pow(Items + 1, random.NextDouble()) - 1;
            var start = (long)byRank[rank] * ItemBytes;
            var isClip = rank % 2 == 1;
            for (var request = 0; request < (isClip ? ItemBytes / ChunkBytes : 10); request++, time += 0.1)
            {
                yield return $"{time:F3},read,{start + (isClip ? request * ChunkBytes : 4096 * random.NextInt(ItemBytes / 4096))},{(isClip ? ChunkBytes : 4096)}";
            }
        }
    }
}
