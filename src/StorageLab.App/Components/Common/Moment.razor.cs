using System.Globalization;
using Microsoft.AspNetCore.Components;

namespace StorageLab.App.Components.Common;

/// <summary>Shows a time as an age if it lies within the last day, and otherwise as a date.</summary>
public sealed partial class Moment(TimeProvider clock)
{
    [Parameter, EditorRequired]
    public DateTime Utc { get; set; }

    /// <summary>Whether to show the whole date and time instead.</summary>
    [Parameter]
    public bool Exact { get; set; }

    private string IsoText => Utc.ToString("O", CultureInfo.InvariantCulture);

    private string ExactText => Utc.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    private string RelativeText =>
        (clock.GetUtcNow().UtcDateTime - Utc) switch
        {
            { TotalMinutes: > -1 and < 1 } => "just now",
            { TotalHours: > 0 and < 1 } age => $"{age.Minutes} min ago",
            { TotalDays: > 0 and < 1 } age => $"{age.Hours} h ago",
            _ => Utc.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        };
}
