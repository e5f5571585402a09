using StorageLab.Core.Results;

namespace StorageLab.Experiments;

/// <summary>Series over an axis of categories, with one value for each category in turn.</summary>
internal static class CategorySeries
{
    public static Series Bars(string name, IEnumerable<double> values) => Create(name, SeriesStyle.Bars, values);

    public static Series StackedBars(string name, IEnumerable<double> values) =>
        Create(name, SeriesStyle.StackedBars, values);

    private static Series Create(string name, SeriesStyle style, IEnumerable<double> values) =>
        Series.Create(name, style, values.Select((value, category) => ((double)category, value)));
}
