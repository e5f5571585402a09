using System.Buffers;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// Caches the contents of files in logical blocks, whose size is chosen at mount time (Forin and Malan, section 5).
/// Each contiguous piece of a block is read or written in one request. A write is delayed until its block is evicted
/// as the least recently used, or until a sync.
/// </summary>
internal sealed class BlockCache(FatImage image, FatOptions options)
{
    // The least recently used block comes first.
    private readonly LinkedList<Block> byAge = [];
    private readonly int blockBytes = options.BlockBytes;
    private long cachedBytes;

    public bool HasChanges { get; private set; }

    public int Read(FatNode file, long offset, Span<byte> buffer)
    {
        var total = (int)Math.Clamp(file.Size - offset, 0, buffer.Length);
        var done = 0;
        while (done < total)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            if (options.ReadsAhead && index == file.NextBlock)
            {
                Prefetch(file, index);
                Prefetch(file, index + 1);
            }

            var count = (int)Math.Min(total - done, blockBytes - within);
            var block = GetBlock(file, index, LengthOf(file, index), needsContent: true);
            block.Data.AsSpan((int)within, count).CopyTo(buffer[done..]);
            file.NextBlock = index + 1;
            done += count;
        }

        return total;
    }

    /// <summary>The offset must be at most the file's size, and the file must already have its clusters.</summary>
    public void Write(FatNode file, long offset, ReadOnlySpan<byte> data)
    {
        var done = 0;
        while (done < data.Length)
        {
            var (index, within) = Math.DivRem(offset + done, blockBytes);
            var count = (int)Math.Min(data.Length - done, blockBytes - within);
            WriteToBlock(file, index, (int)within, data.Slice(done, count));
            done += count;
            file.Size = Math.Max(file.Size, offset + done);
            HasChanges = true;
        }
    }

    /// <summary>Forgets the blocks that lie wholly beyond the file's size.</summary>
    public void Trim(FatNode file)
    {
        if (file.Blocks is null)
        {
            return;
        }

        var beyondEnd = file.Blocks.Values.Where(block => LengthOf(file, block.Index) == 0).ToList();
        foreach (var block in beyondEnd)
        {
            Drop(block);
        }
    }

    /// <summary>Writes every changed block, and keeps it in the cache.</summary>
    public void WriteAll()
    {
        if (!HasChanges)
        {
            return;
        }

        foreach (var block in byAge)
        {
            WriteBack(block);
        }

        HasChanges = false;
    }

    // Returns how many bytes of a block lie within the file.
    private int LengthOf(FatNode file, long index) => (int)Math.Clamp(file.Size - (index * blockBytes), 0, blockBytes);

    private int RoundUpToSectors(int bytes) => (int)FatLayout.RoundUp(bytes, image.Layout.SectorBytes);

    // Returns the pieces of the disk that hold a block, as far as it lies within the file.
    private IEnumerable<(long Offset, long Bytes)> FindExtents(FatNode file, long index) =>
        file.Chain.FindExtents(index * blockBytes, RoundUpToSectors(LengthOf(file, index)));

    private void Prefetch(FatNode file, long index)
    {
        if (file.Blocks is not null && file.Blocks.ContainsKey(index))
        {
            return;
        }

        foreach (var (offset, bytes) in FindExtents(file, index))
        {
            image.Device.Prefetch(offset, (int)bytes);
        }
    }

    private void WriteToBlock(FatNode file, long index, int from, ReadOnlySpan<byte> data)
    {
        var to = from + data.Length;
        var oldLength = LengthOf(file, index);
        var keepsOldBytes = from > 0 || to < oldLength;
        var block = GetBlock(file, index, Math.Max(to, oldLength), needsContent: keepsOldBytes);
        data.CopyTo(block.Data.AsSpan(from));
        block.MarkChanged(from, to);
    }

    // Returns a block with room for so many bytes, and makes it the most recently used.
    private Block GetBlock(FatNode file, long index, int length, bool needsContent)
    {
        file.Blocks ??= [];
        if (!file.Blocks.TryGetValue(index, out var block))
        {
            block = new Block(file, index, ArrayPool<byte>.Shared.Rent(RoundUpToSectors(length)));
            if (needsContent)
            {
                Load(block);
            }

            file.Blocks[index] = block;
            cachedBytes += block.Data.Length;
        }
        else
        {
            EnsureCapacity(block, length);
            byAge.Remove(block.AgeNode);
        }

        byAge.AddLast(block.AgeNode);
        EvictOlderThan(block);
        return block;
    }

    private void Load(Block block)
    {
        var done = 0;
        foreach (var (offset, bytes) in FindExtents(block.File, block.Index))
        {
            image.Device.Read(offset, block.Data.AsSpan(done, (int)bytes));
            done += (int)bytes;
        }
    }

    private void EnsureCapacity(Block block, int length)
    {
        var old = block.Data;
        if (old.Length < length)
        {
            block.Data = ArrayPool<byte>.Shared.Rent(RoundUpToSectors(length));
            old.CopyTo(block.Data, 0);
            cachedBytes += block.Data.Length - old.Length;
            ArrayPool<byte>.Shared.Return(old);
        }
    }

    // Evicts only as many blocks as it takes to keep the cache within its limit.
    private void EvictOlderThan(Block newest)
    {
        while (cachedBytes > options.CacheBytes && byAge.First != newest.AgeNode)
        {
            var oldest = byAge.First!.Value;
            WriteBack(oldest);
            Drop(oldest);
        }
    }

    private void WriteBack(Block block)
    {
        if (block.Changed is not { } changed)
        {
            return;
        }

        // The rest of the last sector is cleared, so that no other file's bytes leak from the buffer.
        var length = LengthOf(block.File, block.Index);
        block.Data.AsSpan(length..RoundUpToSectors(length)).Clear();

        var start = changed.From - (changed.From % image.Layout.SectorBytes);
        var end = RoundUpToSectors(Math.Min(changed.To, length));
        var extents = block.File.Chain.FindExtents((block.Index * blockBytes) + start, end - start);
        foreach (var (offset, bytes) in extents)
        {
            image.Write(offset, block.Data.AsSpan(start, (int)bytes));
            start += (int)bytes;
        }

        block.Changed = null;
    }

    private void Drop(Block block)
    {
        byAge.Remove(block.AgeNode);
        block.File.Blocks!.Remove(block.Index);
        cachedBytes -= block.Data.Length;
        ArrayPool<byte>.Shared.Return(block.Data);
    }

    internal sealed class Block
    {
        public Block(FatNode file, long index, byte[] data)
        {
            File = file;
            Index = index;
            Data = data;
            AgeNode = new LinkedListNode<Block>(this);
        }

        public FatNode File { get; }

        public long Index { get; }

        /// <summary>The block's bytes, which are valid only up to the file's size.</summary>
        public byte[] Data { get; set; }

        /// <summary>The range of bytes that are still to be written, or null if there are none.</summary>
        public (int From, int To)? Changed { get; set; }

        /// <summary>The block's place in the cache's order of use.</summary>
        public LinkedListNode<Block> AgeNode { get; }

        public void MarkChanged(int from, int to)
        {
            var earlier = Changed ?? (from, to);
            Changed = (Math.Min(from, earlier.From), Math.Max(to, earlier.To));
        }
    }
}
