using System.Numerics;
using System.Runtime.CompilerServices;

namespace StorageLab.Core.Statistics;

/// <summary>
/// A named stream of random numbers, from the generator xoshiro256**. A seed and a name always give the same sequence,
/// which System.Random does not promise across .NET versions. Give each purpose its own stream, so that a change in one
/// leaves the others as they were.
/// </summary>
public sealed class RandomSource
{
    private ulong s0;
    private ulong s1;
    private ulong s2;
    private ulong s3;

    public RandomSource(long seed, string name)
    {
        var state = (ulong)seed;
        foreach (var character in name)
        {
            state = SplitMix(ref state) ^ character;
        }

        s0 = SplitMix(ref state);
        s1 = SplitMix(ref state);
        s2 = SplitMix(ref state);
        s3 = SplitMix(ref state);
    }

    /// <summary>Draws uniformly from [0, 1), with the 53 bits that a double holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Draws uniformly from 0 to count - 1. The bias is below count / 2^64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextInt(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <inheritdoc cref="NextInt"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NextLong(long count) => (long)Math.BigMul(NextBits(), (ulong)count, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextExponential(double mean) => -mean * Math.Log(1 - NextDouble());

    /// <summary>Draws from the standard normal distribution, by the method of Box and Muller.</summary>
    public double NextNormal()
    {
        var radius = Math.Sqrt(-2 * Math.Log(1 - NextDouble()));
        var angle = 2 * Math.PI * NextDouble();
        return radius * Math.Cos(angle);
    }

    /// <summary>Advances a SplitMix64 generator, which spreads a seed over the four words of state.</summary>
    private static ulong SplitMix(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        var z = state;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        var result = BitOperations.RotateLeft(s1 * 5, 7) * 9;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }
}
