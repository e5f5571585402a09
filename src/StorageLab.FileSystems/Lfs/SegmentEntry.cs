namespace StorageLab.FileSystems.Lfs;

/// <summary>An item in a segment, or a stretch of filler: live data that the trace never touches.</summary>
/// <param name="Item">The item's number, or <see cref="SegmentTable.Filler"/>.</param>
/// <param name="File">The number of the item's file, or <see cref="SegmentTable.Filler"/>.</param>
/// <param name="Offset">Where it starts in its segment, once it has been appended.</param>
internal readonly record struct SegmentEntry(int Item, int File, int Bytes, int Offset = 0)
{
    public bool IsFiller => Item == SegmentTable.Filler;

    public static SegmentEntry ForFiller(int bytes) => new(SegmentTable.Filler, SegmentTable.Filler, bytes);
}
