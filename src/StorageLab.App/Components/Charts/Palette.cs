namespace StorageLab.App.Components.Charts;

/// <summary>Colours that show on light and dark. The first six keep the hues of Okabe and Ito's set for colour-blind readers.</summary>
internal static class Palette
{
    private static readonly string[] Colours =
    [
        "#2b83cc",
        "#e2691b",
        "#009e73",
        "#cc6fa8",
        "#c49a00",
        "#45b0d8",
        "#8f6fe0",
        "#8a8f98",
        "#d64550",
        "#7fa92e",
        "#a8764f",
        "#1aa6a6",
        "#e0559b",
        "#6573e8",
        "#f09a4a",
        "#5c8f5c",
        "#b65fcf",
        "#5f8ba0",
        "#a39a5c",
        "#d98c8c",
    ];

    // Runs draw from the clearest colours first; the rest serve only comparisons that need more.
    private const int Preferred = 8;

    public static string ForSeries(int index) => Colours[index % Colours.Length];

    /// <summary>
    /// A run's colour follows from its number, so it is the same in every chart and comparison. Where two runs would share one,
    /// the older keeps it and the newer takes the first that is free.
    /// </summary>
    public static IReadOnlyList<string> ForRuns(IReadOnlyList<long> numbers)
    {
        var chosen = numbers
            .GroupBy(number => (int)((number - 1) % Preferred))
            .ToDictionary(group => group.Min(), group => Colours[group.Key]);
        foreach (var number in numbers.Except(chosen.Keys).Order().ToList())
        {
            chosen[number] = Colours.Except(chosen.Values).FirstOrDefault(Colours[0]);
        }

        return [.. numbers.Select(number => chosen[number])];
    }
}
