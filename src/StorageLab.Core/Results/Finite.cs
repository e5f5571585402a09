namespace StorageLab.Core.Results;

internal static class Finite
{
    /// <summary>
    /// JSON has no NaN or infinity, and one in a chart ends the page's connection, so all of a result's numbers pass
    /// through here.
    /// </summary>
    public static double? OrNull(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
