namespace StorageLab.Disks.Measuring;

/// <summary>The whole tracks that a table of addresses lists in a run of cylinders with one track length.</summary>
internal sealed class ListedZone
{
    private readonly List<ListedTrack> tracks = [];

    public int FirstCylinder => tracks[0].Cylinder;

    public long FirstBlock => tracks[0].FirstBlock;

    /// <summary>The number of blocks on the listed tracks.</summary>
    public long ListedBlocks => tracks.Sum(track => (long)track.Length);

    /// <summary>Groups whole tracks into zones, in order of their cylinders.</summary>
    public static List<ListedZone> Collect(IEnumerable<ListedTrack> wholeTracks)
    {
        var cylinders = wholeTracks
            .GroupBy(track => track.Cylinder)
            .OrderBy(cylinder => cylinder.Key)
            .Select(cylinder => cylinder.ToList())
            .ToList();
        var lengths = cylinders.ConvertAll(FindCommonestLength);

        var zones = new List<ListedZone>();
        var zoneLength = -1;
        for (var index = 0; index < cylinders.Count; index++)
        {
            // A lone cylinder that is shorter than those on both sides has lost sectors to spares, and is no zone. Nor
            // is a single track at the very end.
            var length = lengths[index];
            var isLast = index == cylinders.Count - 1;
            var isShortCylinder = !isLast && length < lengths[index + 1] && length < zoneLength;
            var isLoneLastTrack =
                isLast && cylinders[index].Count == 1 && zones.Count > 0 && zones[^1].tracks.Count > 1;
            if (length != zoneLength && !isShortCylinder && !isLoneLastTrack)
            {
                zones.Add(new ListedZone());
                zoneLength = length;
            }

            zones[^1].tracks.AddRange(cylinders[index]);
        }

        return zones;
    }

    /// <summary>
    /// Returns a zone with the track length, the skews and the spares of each track. It has no cylinders yet.
    /// </summary>
    /// <param name="sectorOrigin">The number, 0 or 1, that the table gives to the first sector of a track.</param>
    public Zone MeasureTracks(int sectorOrigin)
    {
        var length = FindCommonestLength(tracks);
        var fullTracks = tracks.Where(track => track.Length == length).OrderBy(track => track.FirstBlock).ToList();
        var sectorsPerTrack = Math.Max(length, fullTracks.Max(track => track.MaxSector) + 1 - sectorOrigin);

        var trackSkews = new List<int>();
        var cylinderSkews = new List<int>();
        foreach (var (from, to) in ListedTrack.FindSwitches(fullTracks))
        {
            // A skew is how much later a track starts than the one before it.
            var shift = (to.FirstSector - from.FirstSector) % sectorsPerTrack;
            var skews = from.Cylinder == to.Cylinder ? trackSkews : cylinderSkews;
            skews.Add((shift + sectorsPerTrack) % sectorsPerTrack);
        }

        return new Zone(Cylinders: 0, sectorsPerTrack, FindCommonest(trackSkews), FindCommonest(cylinderSkews))
        {
            Spares = sectorsPerTrack - length,
        };
    }

    private static int FindCommonestLength(List<ListedTrack> tracks) =>
        FindCommonest(tracks.Select(track => track.Length));

    /// <summary>
    /// Returns the commonest value, or zero if there are none. Of equally common values it returns the largest, since
    /// spares only ever shorten a track.
    /// </summary>
    private static int FindCommonest(IEnumerable<int> values)
    {
        var counts = values.CountBy(value => value);
        return counts.OrderBy(count => count.Value).ThenBy(count => count.Key).LastOrDefault().Key;
    }
}
