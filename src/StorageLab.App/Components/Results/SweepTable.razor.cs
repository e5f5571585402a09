using Microsoft.AspNetCore.Components;
using StorageLab.Core.Statistics;
using StorageLab.Core.Sweeps;
using StorageLab.Core.Text;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Components.Results;

/// <summary>Ranks a sweep's variants, each with its mean, its difference from the baseline and its runs.</summary>
public sealed partial class SweepTable
{
    private const int MaxRows = 200;
    private const int MaxRunLinks = 5;

    private ILookup<int, SweepMember> membersByVariant = null!;

    [Parameter, EditorRequired]
    public required SweepView View { get; set; }

    [Parameter, EditorRequired]
    public required IReadOnlyList<SweepMember> Members { get; set; }

    /// <summary>Receives the variant that the reader makes the baseline, or null when they unset it.</summary>
    [Parameter]
    public EventCallback<string?> OnBaseline { get; set; }

    private SweepAnalysis Analysis => View.Analysis;

    protected override void OnParametersSet() => membersByVariant = Members.ToLookup(member => member.Variant);

    private static string? ChooseCssClass(SweepAxis axis) => axis.IsNumeric ? "number" : null;

    private static string? FormatInterval(Estimate? estimate)
    {
        if (estimate is not { Low: var low, High: var high } || !double.IsFinite(low))
        {
            return null;
        }

        return low == high ? "the same for every seed" : NumberText.Range(low, high);
    }

    private static string FormatDifference(Estimate? difference)
    {
        var sign = difference?.Value > 0 ? "+" : "";
        return sign + NumberText.Plain(difference?.Value, digits: 4);
    }

    private static string? FormatDifferenceInterval(Estimate? difference)
    {
        var interval = FormatInterval(difference);
        var spansZero = difference is { Low: < 0, High: > 0 };
        return spansZero ? $"{interval}, within the noise" : interval;
    }

    // The spaces keep one run's link apart from the next.
    private static string FormatRunNote(SweepMember member) =>
        member switch
        {
            { IsReused: true } => " reused ",
            { Status: RunStatus.Succeeded } => " ",
            _ => $" {member.Status.Name()} ",
        };

    private string GetAxisValue(int variant, SweepAxis axis) =>
        Analysis.Grid.Variants[variant].GetValueOrDefault(axis.Name, NumberText.Missing);

    private string DescribeUnlistedRuns(int variant) =>
        membersByVariant[variant].Count() > MaxRunLinks ? $"… {Analysis.Count(variant)} in the mean" : "";

    private Task ToggleBaselineAsync(int variant) =>
        OnBaseline.InvokeAsync(variant == View.Baseline ? null : $"{variant}");
}
