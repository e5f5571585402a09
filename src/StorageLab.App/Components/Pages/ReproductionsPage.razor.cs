using StorageLab.App.Access;
using StorageLab.App.Components.Common;
using StorageLab.Runs;

namespace StorageLab.App.Components.Pages;

/// <summary>Sets the papers' claims beside the runs that test them.</summary>
public sealed partial class ReproductionsPage(ReproductionRuns reproductions, CurrentUser currentUser)
{
    private readonly Attempt attempt = new();
    private List<Reproduction> rows = [];

    protected override bool IsLive => rows.Exists(IsUnderWay);

    private IEnumerable<IGrouping<string, Reproduction>> RowsByPaper => rows.GroupBy(row => row.Paper);

    private bool HasClaimsToRun => rows.Exists(row => row.Judgement is null && !IsUnderWay(row));

    protected override void Load() => rows = reproductions.List();

    private static bool IsUnderWay(Reproduction row) => row.Run?.IsActive == true;

    private string SummariseVerdicts()
    {
        var counts = rows.CountBy(row => row.Judgement?.Verdict ?? "not run yet").OrderBy(count => count.Key);
        return string.Join(" · ", counts.Select(count => $"{count.Key}: {count.Value}"));
    }

    private void RunAll()
    {
        attempt.Try(() => reproductions.RunAll(currentUser.Name));
        Load();
    }
}
