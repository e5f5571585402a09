namespace StorageLab.Experiments.DosFs;

/// <summary>One of the paper's timed tests. <see cref="ThroughputBench"/> runs them.</summary>
internal abstract record ThroughputTest
{
    /// <summary>All tests, in the order in which they are run and shown.</summary>
    public static IReadOnlyList<ThroughputTest> All { get; } =
    [
        new CreateAndDelete(FileKib: 0),
        new CreateAndDelete(FileKib: 10),
        new CreateAndDelete(FileKib: 100),
        new Untar(),
        new CopyTree(),
        new RemoveTree(),
        new Iostone(Instances: 1),
        new Iostone(Instances: 2),
        new Iostone(Instances: 3),
    ];

    public abstract double MeasureSeconds(ThroughputBench bench);

    public sealed record CreateAndDelete(int FileKib) : ThroughputTest
    {
        public override double MeasureSeconds(ThroughputBench bench) => bench.TimeCreateAndDelete(FileKib << 10);
    }

    public sealed record Untar : ThroughputTest
    {
        public override double MeasureSeconds(ThroughputBench bench) => bench.TimeUntar();
    }

    public sealed record CopyTree : ThroughputTest
    {
        public override double MeasureSeconds(ThroughputBench bench) => bench.TimeTree().CopySeconds;
    }

    public sealed record RemoveTree : ThroughputTest
    {
        public override double MeasureSeconds(ThroughputBench bench) => bench.TimeTree().RemoveSeconds;
    }

    public sealed record Iostone(int Instances) : ThroughputTest
    {
        public override double MeasureSeconds(ThroughputBench bench) => bench.TimeIostone(Instances);
    }
}
