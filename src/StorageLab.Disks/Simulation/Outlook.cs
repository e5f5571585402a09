using System.Runtime.CompilerServices;

namespace StorageLab.Disks.Simulation;

/// <summary>Foresees when a request that starts now would reach its first sector, by the same rules as its service.</summary>
internal readonly record struct Outlook(Disk Disk, double ReadMoveAtMs, double WriteMoveAtMs, double BusStartMs)
{
    /// <summary>When the head is over the track and, for a write, has data to write.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReadyMs(in Place place, long sectors, bool isWrite) =>
        isWrite
            ? double.MaxNative(
                WriteMoveAtMs + Disk.Arm.MoveMs(place, isWrite),
                Disk.DataReadyMs(BusStartMs, 0, Math.Min(sectors, place.Run), place.SectorAngle)
            )
            : ReadMoveAtMs + Disk.Arm.MoveMs(place, isWrite);

    /// <summary>The revolutions that a write which starts then loses on its second track, because that track's data has not yet crossed the bus.</summary>
    public double StallMs(long block, in Place place, long sectors, double startMs)
    {
        if (sectors <= place.Run)
        {
            return 0;
        }

        var next = Disk.Geometry.Locate(block + place.Run);
        var revolutionMs = Disk.Arm.RevolutionMs;
        var leftAt = startMs + (place.Run * place.SectorAngle * revolutionMs);
        var lateMs =
            Disk.DataReadyMs(BusStartMs, place.Run, Math.Min(next.Run, sectors - place.Run), next.SectorAngle)
            - leftAt
            - Disk.Arm.WaitMs(next.Angle, leftAt);
        return Math.Max(0, Math.Ceiling(lateMs / revolutionMs)) * revolutionMs;
    }

    /// <summary>Minus infinity for a read that starts in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FirstSectorMs(long block, in Place place, long sectors, bool isWrite)
    {
        var ready = ReadyMs(place, sectors, isWrite);
        return !isWrite && Disk.IsCached(block) ? double.NegativeInfinity : ready + Disk.Arm.WaitMs(place.Angle, ready);
    }
}
