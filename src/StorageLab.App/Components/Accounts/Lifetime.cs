using System.Globalization;

namespace StorageLab.App.Components.Accounts;

/// <summary>The choices of when a token or a share link expires.</summary>
internal static class Lifetime
{
    public const string Usual = "30";

    public static IReadOnlyList<(string Days, string Text)> Options { get; } =
    [("1", "in a day"), ("7", "in a week"), (Usual, "in 30 days"), ("365", "in a year"), ("never", "never")];

    public static DateTime? End(string days, TimeProvider clock) =>
        ushort.TryParse(days, CultureInfo.InvariantCulture, out var count)
            ? clock.GetUtcNow().UtcDateTime.AddDays(count)
            : null;
}
