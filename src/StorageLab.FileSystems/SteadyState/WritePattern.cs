using StorageLab.Core.Statistics;

namespace StorageLab.FileSystems.SteadyState;

/// <summary>Which blocks users write, each drawn independently.</summary>
public abstract record WritePattern
{
    /// <summary>The mean time between two writes of the coldest block, in passes: a pass is as many writes as there are blocks.</summary>
    public abstract double ColdestIntervalPasses(int blocks);

    public abstract void Draw(Span<int> chosen, int blocks, RandomSource random);
}

public sealed record UniformWrites : WritePattern
{
    public override double ColdestIntervalPasses(int blocks) => 1;

    public override void Draw(Span<int> chosen, int blocks, RandomSource random)
    {
        foreach (ref var block in chosen)
        {
            block = random.NextInt(blocks);
        }
    }
}

/// <summary>A share of the writes goes to a share of the blocks. Both are above 0 and below 1.</summary>
public sealed record HotColdWrites(double WriteShare = 0.9, double BlockShare = 0.1) : WritePattern
{
    public override double ColdestIntervalPasses(int blocks) =>
        Math.Max((1 - BlockShare) / (1 - WriteShare), BlockShare / WriteShare);

    public override void Draw(Span<int> chosen, int blocks, RandomSource random)
    {
        var hot = Math.Clamp((int)Math.Round(BlockShare * blocks), 1, blocks - 1);
        foreach (ref var block in chosen)
        {
            block = random.NextDouble() < WriteShare ? random.NextInt(hot) : hot + random.NextInt(blocks - hot);
        }
    }
}

/// <summary>The block of rank k is written in proportion to k to the power of minus the exponent.</summary>
public sealed record ZipfWrites(double Exponent = 1) : WritePattern
{
    public override double ColdestIntervalPasses(int blocks) =>
        (Integral(blocks + 0.5) - Integral(0.5)) * Math.Pow(blocks, Exponent - 1);

    // Hörmann and Derflinger's rejection-inversion, which is exact and needs no table. From rank 1,000 on it would reject less than one draw in a million, and is spared the test.
    public override void Draw(Span<int> chosen, int blocks, RandomSource random)
    {
        var low = Integral(1.5) - 1;
        var high = Integral(blocks + 0.5);
        for (var index = 0; index < chosen.Length; )
        {
            var area = double.Lerp(low, high, random.NextDouble());
            var rank = Math.Clamp(
                Math.Round(Exponent == 1 ? Math.Exp(area) : Math.Pow(1 + (area * (1 - Exponent)), 1 / (1 - Exponent))),
                1,
                blocks
            );
            chosen[index] = (int)rank - 1;
            index += rank >= 1000 || area >= Integral(rank + 0.5) - Math.Pow(rank, -Exponent) ? 1 : 0;
        }
    }

    private double Integral(double x) => Exponent == 1 ? Math.Log(x) : (Math.Pow(x, 1 - Exponent) - 1) / (1 - Exponent);
}
