using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>
/// Shows a journal a disk of fixed blocks, but puts each write wherever in a larger region is quickest.
/// </summary>
/// <remarks>
/// This is Bark, from section 6 of Anand and others' paper on range writes. A map in memory tells where each of the
/// journal's blocks lies, and a block's old place is freed when the journal overwrites the block. Each write starts
/// with a label that names its blocks, so that a scan of the region can rebuild the map after a crash.
/// </remarks>
public sealed class WriteAheadRegion : IJournalDevice
{
    /// <summary>
    /// How many times larger the region is than the journal. With less, gaps that are too small for a block and its
    /// label could use it all up.
    /// </summary>
    public const int SpaceFactor = 4;

    private const int LabelSectors = 1;

    private readonly JournalRegion region;
    private readonly int blockSectors;
    private readonly LabelFormat labelFormat;
    private readonly Bitmap usedSectors;
    private readonly RegionWriter writer;

    // The map has the place of each of the journal's blocks. One that was never written has no label.
    private readonly (int Sector, Label? Label)[] map;
    private readonly byte[] buffer;
    private long lastSequence;

    /// <param name="region">A region of <see cref="SpaceFactor"/> times the journal's size.</param>
    /// <param name="secret">
    /// A number that is chosen when the region is made, and kept with the file system. It seeds the checksums, so that
    /// no logged content can pass for a label.
    /// </param>
    /// <param name="table">Bark's model of the drive, or null to let the drive choose by range writes.</param>
    public WriteAheadRegion(JournalRegion region, long secret, SkipTable? table)
    {
        this.region = region;
        blockSectors = Journal.BlockBytes / region.SectorBytes;
        labelFormat = new LabelFormat(region.SectorBytes, secret);
        usedSectors = new Bitmap(region.Sectors);
        writer = new RegionWriter(region, usedSectors, table);
        map = new (int, Label?)[region.Sectors / blockSectors / SpaceFactor];
        buffer = new byte[region.SectorBytes + (labelFormat.MaxBlocks * Journal.BlockBytes)];
    }

    /// <summary>
    /// Rebuilds the map after a crash, from a scan of the whole region. Each block is mapped to its intact copy with
    /// the highest sequence number.
    /// </summary>
    public static WriteAheadRegion Recover(JournalRegion region, long secret, SkipTable? table)
    {
        var recovered = new WriteAheadRegion(region, secret, table);
        var content = region.Read(0, region.Sectors);
        var labels = recovered.FindLabels(content);
        var newestFirst = labels.OrderByDescending(label => (label.Header.Sequence, label.Sector));
        foreach (var (sector, header) in newestFirst)
        {
            recovered.RecoverWrite(content, sector, header);
        }

        return recovered;
    }

    public void Write(int block, ReadOnlySpan<byte> data)
    {
        // Each time that no free run is long enough, the pieces get half as large.
        var count = labelFormat.MaxBlocks;
        while (!data.IsEmpty)
        {
            count = Math.Min(count, data.Length / Journal.BlockBytes);
            var piece = data[..(count * Journal.BlockBytes)];
            if (TryWrite(block, piece))
            {
                data = data[piece.Length..];
                block += count;
            }
            else if (count > 1)
            {
                count /= 2;
            }
            else
            {
                throw new InvalidOperationException("The write-ahead region has no room for one block.");
            }
        }
    }

    /// <summary>
    /// Returns the block in no simulated time. Only recovery reads, and its scan has read everything.
    /// </summary>
    public ReadOnlySpan<byte> Read(int block)
    {
        var (sector, label) = map[block];
        return label is null ? new byte[Journal.BlockBytes] : BlockAt(region.Content, sector);
    }

    private ReadOnlySpan<byte> SectorAt(ReadOnlySpan<byte> content, int sector) =>
        content.Slice(sector * region.SectorBytes, region.SectorBytes);

    private ReadOnlySpan<byte> BlockAt(ReadOnlySpan<byte> content, int sector) =>
        content.Slice(sector * region.SectorBytes, Journal.BlockBytes);

    /// <summary>Returns the first sector of the block at this index after a label.</summary>
    private int SectorOfBlock(int labelSector, int index) => labelSector + LabelSectors + (index * blockSectors);

    private bool TryWrite(int firstBlock, ReadOnlySpan<byte> data)
    {
        lastSequence++;
        var labelled = buffer.AsSpan(0, region.SectorBytes + data.Length);
        labelFormat.Write(labelled[..region.SectorBytes], lastSequence, firstBlock, data);
        data.CopyTo(labelled[region.SectorBytes..]);
        if (!writer.TryWrite(labelled, out var labelSector))
        {
            return false;
        }

        // The old copies may be freed only once the new ones are safe.
        var label = new Label(labelSector);
        for (var index = 0; index < data.Length / Journal.BlockBytes; index++)
        {
            Remap(firstBlock + index, SectorOfBlock(labelSector, index), label);
        }

        return true;
    }

    /// <summary>Returns the intact labels whose blocks lie within both the journal and the region.</summary>
    private List<(int Sector, LabelHeader Header)> FindLabels(ReadOnlySpan<byte> content)
    {
        var labels = new List<(int Sector, LabelHeader Header)>();
        for (var sector = 0; sector < region.Sectors; sector++)
        {
            if (labelFormat.Read(SectorAt(content, sector)) is not { } header)
            {
                continue;
            }

            var fitsJournal = header.FirstBlock <= map.Length - header.Blocks;
            var fitsRegion = SectorOfBlock(sector, (int)header.Blocks) <= region.Sectors;
            if (fitsJournal && fitsRegion)
            {
                labels.Add((sector, header));
            }
        }

        return labels;
    }

    /// <summary>Maps those blocks under a label that are intact, and of which no newer copy has been found.</summary>
    private void RecoverWrite(ReadOnlySpan<byte> content, int labelSector, LabelHeader header)
    {
        lastSequence = Math.Max(lastSequence, header.Sequence);
        var labelBytes = SectorAt(content, labelSector);
        var label = new Label(labelSector);
        for (var index = 0; index < header.Blocks; index++)
        {
            var block = (int)header.FirstBlock + index;
            var sector = SectorOfBlock(labelSector, index);
            var hasNewerCopy = map[block].Label is not null;

            // A torn write, or a later one over freed space, leaves a label whose blocks are not all there.
            if (!hasNewerCopy && labelFormat.IsBlockIntact(labelBytes, index, BlockAt(content, sector)))
            {
                Remap(block, sector, label);
            }
        }
    }

    /// <summary>Gives a block a new place and frees its old one. A label stays while any of its blocks does.</summary>
    private void Remap(int block, int sector, Label label)
    {
        var (oldSector, oldLabel) = map[block];
        if (oldLabel is not null)
        {
            usedSectors.Fill(oldSector, blockSectors, isUsed: false);
            oldLabel.LiveBlocks--;
            usedSectors[oldLabel.Sector] = oldLabel.LiveBlocks > 0;
        }

        map[block] = (sector, label);
        usedSectors.Fill(sector, blockSectors, isUsed: true);
        label.LiveBlocks++;
        usedSectors[label.Sector] = true;
    }

    private sealed class Label(int sector)
    {
        public int Sector => sector;

        public int LiveBlocks { get; set; }
    }
}
