using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Cleaning;

namespace StorageLab.FileSystems.Lfs;

/// <summary>
/// The paper's section 4: files are binned by the logarithm of their size, and each initial file is cut into as many pieces as the files of its bin
/// span segments when the trace writes them. The pieces are shuffled and packed.
/// </summary>
internal sealed class InitialLayout
{
    private readonly FileActivity trace;
    private readonly int segmentBytes;

    public InitialLayout(FileActivity trace, int segmentBytes)
    {
        this.trace = trace;
        this.segmentBytes = segmentBytes;
        var spans = MeanSpansByBin();
        Pieces =
        [
            .. Enumerable
                .Range(0, trace.Items.Count)
                .Where(item => trace.Items[item].IsInitial)
                .GroupBy(item => trace.Items[item].File)
                .SelectMany(file =>
                {
                    var items = file.ToArray();
                    var blocks = Math.Max(1, items.Count(item => trace.Items[item].Bytes == FileActivity.BlockBytes));
                    var pieces = Math.Clamp((long)Math.Round(spans.GetValueOrDefault(int.Log2(blocks), 1)), 1, blocks);
                    return Enumerable
                        .Range(0, (int)pieces)
                        .Select(piece =>
                            items[
                                (int)(items.Length * (long)piece / pieces)..(int)(items.Length * (piece + 1L) / pieces)
                            ]
                        );
                }),
        ];
    }

    public IReadOnlyList<int[]> Pieces { get; }

    /// <summary>Clean segments lie evenly among the others or, when packing toward the spindle, outside them.</summary>
    /// <exception cref="LogFullException">The data does not fit.</exception>
    public void Fill(SegmentTable table, long fillerBlocks, LfsOptions options)
    {
        var fillerPiece = (segmentBytes / FileActivity.BlockBytes) - 1;
        var pieces = Pieces
            .Concat(
                Enumerable.Repeat<int[]>([SegmentTable.Filler], (int)((fillerBlocks + fillerPiece - 1) / fillerPiece))
            )
            .ToArray();
        var random = new RandomSource(options.Seed, "layout");
        Array.Sort(Array.ConvertAll(pieces, _ => random.NextDouble()), pieces);

        // Multiples of the golden ratio fill an interval evenly, however many are taken.
        var order = new Queue<int>(
            Enumerable
                .Range(0, table.Count)
                .OrderBy(segment =>
                    options.Placement == CleanerPlacement.TowardSpindle
                        ? -segment
                        : segment * (Math.Sqrt(5) - 1) / 2 % 1
                )
        );
        var head = new LogHead(table, trace, segmentBytes, () =>
            order.TryDequeue(out var segment) ? segment : throw new LogFullException()
        );
        foreach (var item in pieces.SelectMany(piece => piece))
        {
            head.Append(
                item == SegmentTable.Filler
                    ? new Entry(
                        item,
                        SegmentTable.Filler,
                        (int)Math.Min(fillerPiece, fillerBlocks) * FileActivity.BlockBytes
                    )
                    : trace.EntryOf(item),
                write: null
            );
            fillerBlocks -= item == SegmentTable.Filler ? fillerPiece : 0;
        }

        head.Close();
        order.ToList().ForEach(table.Release);
    }

    private Dictionary<int, double> MeanSpansByBin()
    {
        // The segment, counted from 1, in which each block would last be written if the log never wrapped.
        var writtenIn = new int[trace.Items.Count];
        var position = 0L;
        foreach (var step in trace.Steps.Where(step => step.Kind == StepKind.Write))
        {
            for (var item = step.First; item < step.First + step.Count; item++, position += FileActivity.BlockBytes)
            {
                writtenIn[item] = 1 + (int)(position / segmentBytes);
            }
        }

        return Enumerable
            .Range(0, writtenIn.Length)
            .Where(item => writtenIn[item] > 0)
            .GroupBy(item => trace.Items[item].File, item => writtenIn[item])
            .GroupBy(file => int.Log2(file.Count()), file => file.Distinct().Count())
            .ToDictionary(bin => bin.Key, bin => bin.Average());
    }
}
