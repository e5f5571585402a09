using Microsoft.AspNetCore.Components;

namespace StorageLab.App.Components.Common;

/// <summary>Whatever a page shows stands in its address, so a control changes the address and the page follows.</summary>
internal static class Address
{
    /// <summary>An empty value takes the name out. Unless it <paramref name="replaces"/> the address, the back button undoes it.</summary>
    public static void Set(this NavigationManager navigation, string name, string? value, bool replaces = false) =>
        navigation.Set(replaces, (name, value));

    public static void Set(
        this NavigationManager navigation,
        bool replaces,
        params (string Name, string? Value)[] values
    ) =>
        navigation.NavigateTo(
            navigation
                .GetUriWithQueryParameters(
                    values.ToDictionary(pair => pair.Name, pair => (object?)(pair.Value is "" ? null : pair.Value))
                )
                .Replace("%2C", ",", StringComparison.Ordinal),
            replace: replaces
        );

    public static List<string> Items(string? list) =>
        [.. (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct()];

    /// <summary>The list with the item added, or without it if it was there.</summary>
    public static string Toggled(IReadOnlyCollection<string> items, string item) =>
        string.Join(',', items.Contains(item) ? items.Where(other => other != item) : items.Append(item));
}
