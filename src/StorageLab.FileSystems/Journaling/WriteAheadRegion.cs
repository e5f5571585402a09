using System.IO.Hashing;
using System.Runtime.InteropServices;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Journaling;

/// <summary>
/// Shows a journal a disk of fixed blocks, and puts each write wherever in a larger region is quickest (Anand and others, section 6). A block's old place is freed when the journal
/// overwrites it. For recovery, each write starts with a label of one sector, in 64-bit words: a check of the label, a sequence number, the first block, their count, and a check of each.
/// </summary>
public sealed class WriteAheadRegion : IJournalDevice
{
    /// <summary>The region's size over the journal's. With less, gaps too small for a block and its label could use it all up.</summary>
    public const int SpaceFactor = 4;

    private const int FirstCheck = 4;

    private readonly JournalRegion region;
    private readonly SkipTable? table;
    private readonly long secret;
    private readonly int blockSectors;
    private readonly Bitmap used;
    private readonly (int Sector, Label? Label)[] map;
    private readonly byte[] buffer;
    private long sequence;
    private int lastEnd;
    private double lastEndMs;

    /// <param name="region">Of <see cref="SpaceFactor"/> times the journal's size.</param>
    /// <param name="secret">Chosen when the region is made, and kept with the file system. It seeds the checks, so that no logged content can pass for a label.</param>
    /// <param name="table">Bark's model of the drive; null to let the drive choose, with range writes.</param>
    public WriteAheadRegion(JournalRegion region, long secret, SkipTable? table)
    {
        (this.region, this.secret, this.table, blockSectors) = (
            region,
            secret,
            table,
            Journal.BlockBytes / region.SectorBytes
        );
        (used, map) = (new Bitmap(region.Sectors), new (int, Label?)[region.Sectors / blockSectors / SpaceFactor]);
        buffer = new byte[region.SectorBytes + (MaxBlocksPerWrite * Journal.BlockBytes)];
    }

    private int MaxBlocksPerWrite => Math.Min(64, (region.SectorBytes / sizeof(long)) - FirstCheck);

    /// <summary>Rebuilds the map after a crash, from a scan of the whole region: for each block, the intact copy with the highest sequence number.</summary>
    public static WriteAheadRegion Recover(JournalRegion region, long secret, SkipTable? table)
    {
        var it = new WriteAheadRegion(region, secret, table);
        var content = region.Read(0, region.Sectors);
        var labels = new List<(long Sequence, int Sector)>();
        for (var sector = 0; sector < region.Sectors; sector++)
        {
            if (it.LabelAt(content, sector) is [_, var sequence, ..])
            {
                labels.Add((sequence, sector));
            }
        }

        foreach (var (sequence, sector) in labels.OrderDescending())
        {
            var words = it.LabelAt(content, sector);
            var label = new Label(sector);
            it.sequence = Math.Max(it.sequence, sequence);
            for (var index = 0; index < words[3]; index++)
            {
                // A torn write, or a later one over freed space, leaves a label whose blocks are not all there.
                var block = (int)words[2] + index;
                var at = sector + 1 + (index * it.blockSectors);
                if (
                    it.map[block].Label is null
                    && it.Check(content.Slice(at * region.SectorBytes, Journal.BlockBytes), sequence)
                        == words[FirstCheck + index]
                )
                {
                    it.Map(block, at, label);
                }
            }
        }

        return it;
    }

    public void Write(int block, ReadOnlySpan<byte> data)
    {
        for (var count = MaxBlocksPerWrite; !data.IsEmpty; )
        {
            count = Math.Min(count, data.Length / Journal.BlockBytes);
            if (TryWrite(block, data[..(count * Journal.BlockBytes)]))
            {
                data = data[(count * Journal.BlockBytes)..];
                block += count;
            }
            else
            {
                count =
                    count > 1
                        ? count / 2
                        : throw new InvalidOperationException("The write-ahead region has no room for one block.");
            }
        }
    }

    /// <summary>It takes no time, since only recovery reads, and its scan has read everything.</summary>
    public ReadOnlySpan<byte> Read(int block) =>
        map[block].Label is null
            ? new byte[Journal.BlockBytes]
            : region.Content.AsSpan(map[block].Sector * region.SectorBytes, Journal.BlockBytes);

    private long Check(ReadOnlySpan<byte> bytes, long ofSequence) =>
        (long)XxHash3.HashToUInt64(bytes, secret ^ ofSequence);

    // Empty unless the sector is an intact label.
    private ReadOnlySpan<long> LabelAt(ReadOnlySpan<byte> content, int sector)
    {
        var bytes = content.Slice(sector * region.SectorBytes, region.SectorBytes);
        var words = MemoryMarshal.Cast<byte, long>(bytes);
        return
            words is [var check, > 0, >= 0 and var first, > 0 and var count, ..]
            && count <= MaxBlocksPerWrite
            && first <= map.Length - count
            && sector + 1 + (count * blockSectors) <= region.Sectors
            && check == Check(bytes[sizeof(long)..], 0)
            ? words
            : [];
    }

    private bool TryWrite(int first, ReadOnlySpan<byte> data)
    {
        var count = data.Length / Journal.BlockBytes;
        var bytes = region.SectorBytes + data.Length;
        var words = MemoryMarshal.Cast<byte, long>(buffer.AsSpan(0, region.SectorBytes));
        words.Clear();
        (words[1], words[2], words[3]) = (++sequence, first, count);
        for (var index = 0; index < count; index++)
        {
            words[FirstCheck + index] = Check(data.Slice(index * Journal.BlockBytes, Journal.BlockBytes), sequence);
        }

        words[0] = Check(buffer.AsSpan(sizeof(long)..region.SectorBytes), 0);
        data.CopyTo(buffer.AsSpan(region.SectorBytes));
        var sector = table is null
            ? WriteAnywhere(buffer.AsSpan(0, bytes))
            : WriteAfterSkip(table, buffer.AsSpan(0, bytes));
        if (sector == Bitmap.None)
        {
            return false;
        }

        // Only now that the new copies are safe may the old ones go.
        (lastEnd, lastEndMs) = (sector + (bytes / region.SectorBytes), region.Queue.Clock.NowMs);
        var label = new Label(sector);
        for (var index = 0; index < count; index++)
        {
            Map(first + index, sector + 1 + (index * blockSectors), label);
        }

        return true;
    }

    private int WriteAfterSkip(SkipTable skips, ReadOnlySpan<byte> data)
    {
        var sectors = data.Length / region.SectorBytes;
        var sector = Bitmap.None;
        foreach (
            var skip in skips.Ranked(
                region.Queue.Clock.NowMs - lastEndMs + skips.LeadMs(data.Length / Journal.BlockBytes)
            )
        )
        {
            if (
                lastEnd + skip + sectors <= region.Sectors
                && used.Next(lastEnd + skip, lastEnd + skip + sectors, isUsed: true) == lastEnd + skip + sectors
            )
            {
                sector = lastEnd + skip;
                break;
            }
        }

        sector =
            sector != Bitmap.None ? sector
            : used.FindRun(lastEnd, region.Sectors, sectors) is var ahead and not Bitmap.None ? ahead
            : used.FindRun(0, region.Sectors, sectors);
        if (sector != Bitmap.None)
        {
            region.Write(sector, data);
        }

        return sector;
    }

    // The drive is offered the free runs of the next few tracks, and of more where those have none.
    private int WriteAnywhere(ReadOnlySpan<byte> data)
    {
        var sectors = data.Length / region.SectorBytes;
        for (
            var reach = Math.Min(region.Sectors, 8 * region.Queue.Geometry.Zones[0].SectorsPerTrack);
            ;
            reach = Math.Min(region.Sectors, 2 * reach)
        )
        {
            var wrapped = lastEnd + reach - region.Sectors;
            List<(int, int)> runs =
            [
                .. reach == region.Sectors
                    ? used.FreeRuns(0, reach, sectors)
                    : used.FreeRuns(lastEnd, Math.Min(region.Sectors, lastEnd + reach), sectors)
                        .Concat(used.FreeRuns(0, wrapped, sectors)),
            ];
            if (runs.Count > 0 || reach == region.Sectors)
            {
                return runs.Count > 0 ? region.Write(runs, data) : Bitmap.None;
            }
        }
    }

    // A label stays for as long as any of its blocks does.
    private void Map(int block, int sector, Label label)
    {
        if (map[block] is (var old, { } oldLabel))
        {
            used.Fill(old, blockSectors, isUsed: false);
            used[oldLabel.Sector] = --oldLabel.LiveBlocks > 0;
        }

        map[block] = (sector, label);
        used.Fill(sector, blockSectors, isUsed: true);
        used[label.Sector] = ++label.LiveBlocks > 0;
    }

    private sealed class Label(int sector)
    {
        public int Sector => sector;

        public int LiveBlocks { get; set; }
    }
}
