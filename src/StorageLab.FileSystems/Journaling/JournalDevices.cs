namespace StorageLab.FileSystems.Journaling;

/// <summary>What a journal takes for its disk: numbered blocks of <see cref="Journal.BlockBytes"/>.</summary>
public interface IJournalDevice
{
    /// <summary>Writes whole blocks from this one on. They are safe when the call returns.</summary>
    void Write(int block, ReadOnlySpan<byte> data);

    /// <summary>Returns the block's content, or zeros if it was never written.</summary>
    ReadOnlySpan<byte> Read(int block);
}

/// <summary>The traditional log, in which each block has a fixed place.</summary>
public sealed class FixedLog(JournalRegion region) : IJournalDevice
{
    private readonly int blockSectors = Journal.BlockBytes / region.SectorBytes;

    public void Write(int block, ReadOnlySpan<byte> data) => region.Write(block * blockSectors, data);

    public ReadOnlySpan<byte> Read(int block) => region.Read(block * blockSectors, blockSectors);
}

/// <summary>A log that takes no time and keeps nothing. It shows the most that a faster journal could gain.</summary>
public sealed class NullLog : IJournalDevice
{
    public void Write(int block, ReadOnlySpan<byte> data) { }

    public ReadOnlySpan<byte> Read(int block) => new byte[Journal.BlockBytes];
}
