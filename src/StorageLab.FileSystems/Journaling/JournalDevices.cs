namespace StorageLab.FileSystems.Journaling;

/// <summary>What a journal takes for its disk: numbered blocks of <see cref="Journal.BlockBytes"/>. A write is safe when it returns.</summary>
public interface IJournalDevice
{
    void Write(int block, ReadOnlySpan<byte> data);

    /// <summary>Zeros for a block that was never written.</summary>
    ReadOnlySpan<byte> Read(int block);
}

/// <summary>The traditional log: each block has its fixed place.</summary>
public sealed class FixedLog(JournalRegion region) : IJournalDevice
{
    private readonly int blockSectors = Journal.BlockBytes / region.SectorBytes;

    public void Write(int block, ReadOnlySpan<byte> data) => region.Write(block * blockSectors, data);

    public ReadOnlySpan<byte> Read(int block) => region.Read(block * blockSectors, blockSectors);
}

/// <summary>Takes no time and keeps nothing: the bound on what a faster journal can gain.</summary>
public sealed class NullLog : IJournalDevice
{
    public void Write(int block, ReadOnlySpan<byte> data) { }

    public ReadOnlySpan<byte> Read(int block) => new byte[Journal.BlockBytes];
}
