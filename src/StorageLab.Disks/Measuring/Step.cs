namespace StorageLab.Disks.Measuring;

/// <summary>
/// One step of a staircase: the values from index <paramref name="First"/> up to, but not including,
/// <paramref name="End"/>, which share a level.
/// </summary>
internal readonly record struct Step(int First, int End, double Level)
{
    public int Count => End - First;

    /// <summary>Returns the level of a staircase at each of its values.</summary>
    public static IEnumerable<double> ExpandLevels(IEnumerable<Step> steps) =>
        steps.SelectMany(step => Enumerable.Repeat(step.Level, step.Count));
}
