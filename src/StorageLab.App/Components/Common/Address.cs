using Microsoft.AspNetCore.Components;

namespace StorageLab.App.Components.Common;

/// <summary>
/// Whatever a page shows stands in its address, so a control changes the address and the page follows.
/// </summary>
internal static class Address
{
    /// <summary>
    /// Sets one query parameter, or takes it out if the value is empty. The back button undoes the change, unless
    /// <paramref name="replace"/> is set.
    /// </summary>
    public static void SetQuery(this NavigationManager navigation, string name, string? value, bool replace = false) =>
        navigation.NavigateTo(BuildUri(navigation, [(name, value)]), replace: replace);

    /// <summary>Sets several query parameters in one step, which the back button undoes.</summary>
    public static void SetQuery(this NavigationManager navigation, params (string Name, string? Value)[] parameters) =>
        navigation.NavigateTo(BuildUri(navigation, parameters), replace: false);

    /// <summary>Splits a comma-separated list into its distinct items.</summary>
    public static List<string> SplitList(string? list)
    {
        var items = (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return [.. items.Distinct()];
    }

    /// <summary>Returns a comma-separated list with the item added, or without it if it was there.</summary>
    public static string Toggle(IReadOnlyCollection<string> items, string item)
    {
        var toggled = items.Contains(item) ? items.Where(other => other != item) : items.Append(item);
        return string.Join(',', toggled);
    }

    private static string BuildUri(NavigationManager navigation, (string Name, string? Value)[] parameters)
    {
        var changes = new Dictionary<string, object?>();
        foreach (var (name, value) in parameters)
        {
            changes.Add(name, value is "" ? null : value);
        }

        // Lists read better with their commas unescaped.
        return navigation.GetUriWithQueryParameters(changes).Replace("%2C", ",", StringComparison.Ordinal);
    }
}
