namespace StorageLab.Disks.Measuring;

/// <summary>One row of a table of addresses.</summary>
internal readonly record struct BlockAddress(long Block, int Cylinder, int Head, int Sector);

/// <summary>What a table of addresses shows of one track.</summary>
/// <param name="FirstBlock">The lowest block that is listed on it.</param>
/// <param name="LastBlock">The highest block that is listed on it.</param>
/// <param name="FirstSector">The sector of <paramref name="FirstBlock"/>.</param>
/// <param name="MaxSector">The highest sector that is listed on it.</param>
internal readonly record struct ListedTrack(
    int Cylinder,
    int Head,
    long FirstBlock,
    long LastBlock,
    int FirstSector,
    int MaxSector
)
{
    /// <summary>Whether the listed blocks are known to reach both ends of the track.</summary>
    public bool IsWhole { get; private init; }

    public int Length => (int)(LastBlock - FirstBlock + 1);

    /// <summary>Groups addresses into tracks, and returns those in order of their first blocks.</summary>
    public static List<ListedTrack> Collect(IEnumerable<BlockAddress> addresses)
    {
        var tracks = new Dictionary<(int Cylinder, int Head), ListedTrack>();
        foreach (var address in addresses)
        {
            var key = (address.Cylinder, address.Head);
            tracks[key] = tracks.TryGetValue(key, out var track) ? track.Include(address) : StartAt(address);
        }

        return MarkWholeTracks([.. tracks.Values.OrderBy(track => track.FirstBlock)]);
    }

    /// <summary>Returns the pairs of neighbours in which the second track continues the first's blocks.</summary>
    public static IEnumerable<(ListedTrack From, ListedTrack To)> FindSwitches(List<ListedTrack> tracks) =>
        tracks.Zip(tracks.Skip(1)).Where(pair => pair.First.LastBlock + 1 == pair.Second.FirstBlock);

    private static ListedTrack StartAt(BlockAddress address) =>
        new(address.Cylinder, address.Head, address.Block, address.Block, address.Sector, address.Sector);

    /// <summary>
    /// A track is seen whole where its neighbours on both sides are listed. A spare track, whose blocks come from all
    /// over the disk, is not.
    /// </summary>
    private static List<ListedTrack> MarkWholeTracks(List<ListedTrack> tracks)
    {
        var firstBlocks = tracks.Select(track => track.FirstBlock).ToHashSet();
        var lastBlocks = tracks.Select(track => track.LastBlock).ToHashSet();
        var lastBlockOfDisk = lastBlocks.Max();
        return tracks.ConvertAll(track =>
        {
            var showsStart = track.FirstBlock == 0 || lastBlocks.Contains(track.FirstBlock - 1);
            var showsEnd = track.LastBlock == lastBlockOfDisk || firstBlocks.Contains(track.LastBlock + 1);
            var hasPlausibleLength = track.LastBlock - track.FirstBlock is > 0 and < Geometry.MaxSectorsPerTrack;
            return track with { IsWhole = showsStart && showsEnd && hasPlausibleLength };
        });
    }

    private ListedTrack Include(BlockAddress address) =>
        this with
        {
            FirstBlock = Math.Min(FirstBlock, address.Block),
            LastBlock = Math.Max(LastBlock, address.Block),
            FirstSector = address.Block < FirstBlock ? address.Sector : FirstSector,
            MaxSector = Math.Max(MaxSector, address.Sector),
        };
}
