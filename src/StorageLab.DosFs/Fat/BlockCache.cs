using System.Buffers;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// Files' contents in logical blocks, whose size is chosen at mount time (Forin and Malan, section 5). A block is read or written in one request for each contiguous piece of it.
/// Writes are delayed until their block is the least recently used, or until a sync.
/// </summary>
internal sealed class BlockCache(FatImage image, FatOptions options)
{
    private readonly LinkedList<Block> byAge = [];
    private readonly int blockBytes = options.BlockBytes;
    private long heldBytes;

    public bool HasChanges { get; private set; }

    public int Read(FatNode file, long offset, Span<byte> buffer)
    {
        var total = (int)Math.Clamp(file.Size - offset, 0, buffer.Length);
        for (int done = 0, count; done < total; done += count)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            if (options.ReadsAhead && index == file.NextBlock)
            {
                Prefetch(file, index);
                Prefetch(file, index + 1);
            }

            count = (int)Math.Min(total - done, blockBytes - within);
            Get(file, index, LengthOf(file, index)).Data.AsSpan((int)within, count).CopyTo(buffer[done..]);
            file.NextBlock = index + 1;
        }

        return total;
    }

    /// <summary>The offset is at most the file's size, and the file has its clusters.</summary>
    public void Write(FatNode file, long offset, ReadOnlySpan<byte> data)
    {
        for (int done = 0, count; done < data.Length; done += count)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            count = (int)Math.Min(data.Length - done, blockBytes - within);
            var from = (int)within;
            var to = (int)within + count;
            var old = LengthOf(file, index);
            var block = Get(file, index, Math.Max(to, old), loads: from > 0 || to < old);
            data.Slice(done, count).CopyTo(block.Data.AsSpan(from));
            block.Changed = block.Changed is var (start, end) ? (Math.Min(from, start), Math.Max(to, end)) : (from, to);
            (file.Size, HasChanges) = (Math.Max(file.Size, offset + done + count), true);
        }
    }

    /// <summary>Forgets the blocks that lie wholly beyond the file's size.</summary>
    public void Trim(FatNode file)
    {
        foreach (var block in file.Blocks?.Values.Where(block => LengthOf(file, block.Index) == 0).ToList() ?? [])
        {
            Drop(block);
        }
    }

    public void WriteAll()
    {
        foreach (var block in HasChanges ? byAge : [])
        {
            WriteOut(block);
        }

        HasChanges = false;
    }

    private int LengthOf(FatNode file, long index) => (int)Math.Clamp(file.Size - (index * blockBytes), 0, blockBytes);

    private int InSectors(int bytes) => (int)FatLayout.RoundUp(bytes, image.Layout.SectorBytes);

    private void Prefetch(FatNode file, long index)
    {
        foreach (
            var (offset, bytes) in file.Blocks?.ContainsKey(index) == true
                ? []
                : file.Chain.Runs(index * blockBytes, InSectors(LengthOf(file, index)))
        )
        {
            image.Device.Prefetch(offset, (int)bytes);
        }
    }

    private Block Get(FatNode file, long index, int length, bool loads = true)
    {
        if (!(file.Blocks ??= []).TryGetValue(index, out var block))
        {
            var data = ArrayPool<byte>.Shared.Rent(InSectors(length));
            var done = 0;
            foreach (
                var (offset, bytes) in file.Chain.Runs(index * blockBytes, loads ? InSectors(LengthOf(file, index)) : 0)
            )
            {
                image.Device.Read(offset, data.AsSpan(done, (int)bytes));
                done += (int)bytes;
            }

            file.Blocks[index] = block = new Block(file, index) { Data = data };
            (block.Place, heldBytes) = (byAge.AddLast(block), heldBytes + data.Length);
        }
        else if (block.Data.Length < length)
        {
            var old = block.Data;
            old.CopyTo(block.Data = ArrayPool<byte>.Shared.Rent(InSectors(length)), 0);
            heldBytes += block.Data.Length - old.Length;
            ArrayPool<byte>.Shared.Return(old);
        }

        byAge.Remove(block.Place!);
        byAge.AddLast(block.Place!);
        while (heldBytes > options.CacheBytes && byAge.First!.Value is var oldest && oldest != block)
        {
            WriteOut(oldest);
            Drop(oldest);
        }

        return block;
    }

    private void WriteOut(Block block)
    {
        if (block.Changed is var (from, to))
        {
            // The rest of the last sector is cleared, so that no other file's bytes leak from the buffer.
            var length = LengthOf(block.File, block.Index);
            var start = from / image.Layout.SectorBytes * image.Layout.SectorBytes;
            block.Data.AsSpan(length..InSectors(length)).Clear();
            foreach (
                var (offset, bytes) in block.File.Chain.Runs(
                    (block.Index * blockBytes) + start,
                    InSectors(Math.Min(to, length)) - start
                )
            )
            {
                image.Write(offset, block.Data.AsSpan(start, (int)bytes));
                start += (int)bytes;
            }

            block.Changed = null;
        }
    }

    private void Drop(Block block)
    {
        byAge.Remove(block.Place!);
        block.File.Blocks!.Remove(block.Index);
        heldBytes -= block.Data.Length;
        ArrayPool<byte>.Shared.Return(block.Data);
    }

    internal sealed class Block(FatNode file, long index)
    {
        public FatNode File => file;

        public long Index => index;

        /// <summary>Valid up to the file's size.</summary>
        public required byte[] Data { get; set; }

        public (int From, int To)? Changed { get; set; }

        public LinkedListNode<Block>? Place { get; set; }
    }
}
