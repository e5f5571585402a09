using StorageLab.Core;
using StorageLab.FileSystems.Lfs;

namespace StorageLab.FileSystems.SteadyState;

/// <summary>A trace's writes and frees of whole blocks. Blocks that it never writes have no number.</summary>
internal sealed class BlockWrites
{
    private const int Unwritten = -1;

    private readonly FileActivity trace;
    private readonly int[] numbers;

    public BlockWrites(FileActivity trace)
    {
        (this.trace, numbers) = (trace, new int[trace.Items.Count]);
        Array.Fill(numbers, Unwritten);
        foreach (
            var item in trace
                .Steps.Where(step => step.Kind == StepKind.Write)
                .SelectMany(step => step.Items)
                .Where(item => trace.Items[item].Bytes == FileActivity.BlockBytes)
        )
        {
            (numbers[item], Count) = (numbers[item] == Unwritten ? Blocks++ : numbers[item], Count + 1);
        }

        // What one repeat leaves live adds to the next one's peak.
        var isLive = new bool[Blocks > 0 ? Blocks : throw new InputException("The trace writes no blocks.")];
        var live = 0;
        void Set(int block, bool to)
        {
            (live, isLive[block]) = (live + (to ? 1 : 0) - (isLive[block] ? 1 : 0), to);
            PeakBlocks = Math.Max(PeakBlocks, live);
        }

        Play(block => Set(block, true), block => Set(block, false));
        Play(block => Set(block, true), block => Set(block, false));
    }

    public int Blocks { get; }

    public long Count { get; }

    public int PeakBlocks { get; private set; }

    public void Play(Action<int> write, Action<int> free)
    {
        foreach (var step in trace.Steps.Where(step => step.Kind is StepKind.Write or StepKind.Free))
        {
            foreach (var block in numbers.AsSpan(step.First, step.Count))
            {
                (
                    block == Unwritten ? null
                    : step.Kind == StepKind.Write ? write
                    : free
                )?.Invoke(block);
            }
        }
    }
}
