using StorageLab.Disks.Simulation;

namespace StorageLab.Disks.RangeWrites;

/// <summary>
/// Hierarchical range scheduling: a range is taken a track at a time, and on each track only the first free target after the head's arrival is
/// estimated. Tracks are visited outwards from the head, until the seek alone takes longer than the best so far.
/// </summary>
public sealed record Hierarchical : RangeScheduler
{
    internal override bool Search(RangeWrite write, TargetSearch search)
    {
        var mayHaveRoom = false;
        foreach (var range in write.Ranges.Where(range => write.TargetsIn(range) > 0))
        {
            var starts = new BlockRange(write.FirstTarget(range.Start), range.End - write.Sectors + 1);
            var nearest = Math.Clamp(search.Disk.LastEnd, starts.Start, starts.End - 1);
            mayHaveRoom |= Walk(write, search, starts, nearest, upwards: true);
            mayHaveRoom |= Walk(
                write,
                search,
                starts,
                nearest - search.Disk.Geometry.Locate(nearest).Before - 1,
                upwards: false
            );
        }

        return mayHaveRoom;
    }

    // True if a free target was found, or if tracks were left unseen.
    private static bool Walk(RangeWrite write, TargetSearch search, BlockRange starts, long block, bool upwards)
    {
        var geometry = search.Disk.Geometry;
        var found = false;
        while (block >= starts.Start && block < starts.End)
        {
            var place = geometry.Locate(block);
            var distance = (place.Cylinder - search.Disk.Arm.Cylinder) * (upwards ? 1 : -1);

            // A defect's block lies far off among the spares, and says nothing about the tracks beyond it.
            if (
                distance > 0
                && search.Outlook.WriteMoveAtMs + search.LeastMoveMs[distance] >= search.Best.AtMs
                && !place.IsMoved
            )
            {
                return true;
            }

            var track = new BlockRange(block - place.Before, block + place.Run);
            found |= OfferBest(
                write,
                search,
                new BlockRange(Math.Max(starts.Start, track.Start), Math.Min(starts.End, track.End)),
                track.End
            );
            block = upwards ? track.End : track.Start - 1;
        }

        return found;
    }

    // A write that runs off the end of the track needs less data before it starts, so it can be ready sooner and is estimated apart.
    private static bool OfferBest(RangeWrite write, TargetSearch search, BlockRange starts, long trackEnd)
    {
        var firstCrossing = Math.Clamp(trackEnd - write.Sectors + 1, starts.Start, starts.End);
        var found = OfferFirstAfterArrival(write, search, starts with { End = firstCrossing });
        for (var block = write.FirstTarget(firstCrossing); block < starts.End; block += write.Alignment)
        {
            found |= OfferIfFree(write, search, block);
        }

        return found;
    }

    private static bool OfferFirstAfterArrival(RangeWrite write, TargetSearch search, BlockRange starts)
    {
        var first = write.FirstTarget(starts.Start);
        if (first >= starts.End)
        {
            return false;
        }

        var place = search.Disk.Geometry.Locate(first);
        var arm = search.Disk.Arm;
        var passed =
            (
                1
                - (
                    (
                        arm.WaitMs(place.Angle, search.Outlook.ReadyMs(place, write.Sectors, isWrite: true))
                        / arm.RevolutionMs
                    ) + Arm.Tolerance
                )
            ) / place.SectorAngle;
        var targets = ((starts.End - 1 - first) / write.Alignment) + 1;
        var next = Math.Min(targets, (long)Math.Ceiling(passed / write.Alignment));
        for (var step = 0L; step < targets; step++)
        {
            if (OfferIfFree(write, search, first + ((next + step) % targets * write.Alignment)))
            {
                return true;
            }
        }

        return false;
    }

    private static bool OfferIfFree(RangeWrite write, TargetSearch search, long block)
    {
        var isFree = search.Taken.IsFree(block, write.Sectors);
        if (isFree)
        {
            search.Offer(block, write.Sectors, isWrite: true);
        }

        return isFree;
    }
}
