using StorageLab.Core.Statistics;

namespace StorageLab.FileSystems.Loads;

internal static class RandomRemoval
{
    /// <summary>Removes a random element and returns it. The last element takes its place.</summary>
    public static T RemoveRandom<T>(this List<T> list, RandomSource random)
    {
        var index = random.NextInt(list.Count);
        var removed = list[index];
        list[index] = list[^1];
        list.RemoveAt(list.Count - 1);
        return removed;
    }
}
