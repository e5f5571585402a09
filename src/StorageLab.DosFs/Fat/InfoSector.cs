using System.Buffers.Binary;
using StorageLab.DosFs.Devices;

namespace StorageLab.DosFs.Fat;

/// <summary>FAT32's information sector (FSInfo), which holds a hint of how many clusters are free.</summary>
internal static class InfoSector
{
    public const int Bytes = 512;

    private const int SecondSignatureOffset = 484;
    private const int FreeCountOffset = 488;
    private const int NextFreeOffset = 492;
    private const uint Unknown = uint.MaxValue;

    private static ReadOnlySpan<byte> FirstSignature => "RRaA"u8;

    private static ReadOnlySpan<byte> SecondSignature => "rrAa"u8;

    /// <summary>Returns null if the count is marked as unknown, and -1 if the sector is damaged.</summary>
    public static long? ParseFreeCount(ReadOnlySpan<byte> sector)
    {
        var isSound =
            sector.StartsWith(FirstSignature)
            && sector[SecondSignatureOffset..].StartsWith(SecondSignature)
            && sector.EndsWith(Partition.SectorSignature);
        if (!isSound)
        {
            return -1;
        }

        var count = BinaryPrimitives.ReadUInt32LittleEndian(sector[FreeCountOffset..]);
        return count == Unknown ? null : count;
    }

    public static byte[] Build(int freeClusters)
    {
        var sector = new byte[Bytes];
        FirstSignature.CopyTo(sector);
        SecondSignature.CopyTo(sector.AsSpan(SecondSignatureOffset));
        BinaryPrimitives.WriteInt32LittleEndian(sector.AsSpan(FreeCountOffset), freeClusters);

        // The hint of where to look for a free cluster is left unknown, so that it is never stale.
        BinaryPrimitives.WriteUInt32LittleEndian(sector.AsSpan(NextFreeOffset), Unknown);
        Partition.SectorSignature.CopyTo(sector.AsSpan(^2));
        return sector;
    }
}
