using System.Globalization;

namespace StorageLab.App.Components.Accounts;

/// <summary>The choices of when a token or a share link expires.</summary>
internal static class Lifetime
{
    public const string DefaultDays = "30";

    public static IReadOnlyList<(string Days, string Text)> Options { get; } =
    [("1", "in a day"), ("7", "in a week"), (DefaultDays, "in 30 days"), ("365", "in a year"), ("never", "never")];

    /// <summary>Returns null for a credential that never expires.</summary>
    public static DateTime? GetExpiry(string days, TimeProvider clock) =>
        ushort.TryParse(days, CultureInfo.InvariantCulture, out var count)
            ? clock.GetUtcNow().UtcDateTime.AddDays(count)
            : null;
}
