using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Access;

/// <summary>
/// Finds the runs and sweeps that the current user may see. To a guest, those outside the share link do not exist, and
/// the others do not say who submitted them.
/// </summary>
public sealed class VisibleRuns(CurrentUser currentUser, RunStore runs, SweepStore sweeps, ShareLinks shares)
{
    private bool SeesEverything => currentUser.HasRole(Role.Viewer);

    public Run? Find(string id)
    {
        if (FilterRunIds([id]).Count != 1)
        {
            return null;
        }

        return runs.Find(id) is { } run ? Redact(run) : null;
    }

    public List<Run> FindAll(IReadOnlyList<string> ids)
    {
        var visibleIds = FilterRunIds(ids);
        return runs.FindAll(visibleIds).ConvertAll(Redact);
    }

    public Sweep? FindSweep(string id)
    {
        if (!IsSweepVisible(id))
        {
            return null;
        }

        return sweeps.Find(id) is { } sweep ? Redact(sweep) : null;
    }

    /// <summary>Returns the visible sweeps that the run is a member of.</summary>
    public List<Sweep> ListSweepsOf(Run run)
    {
        var visibleSweeps = sweeps.Holding(run).FindAll(sweep => IsSweepVisible(sweep.Id));
        return visibleSweeps.ConvertAll(Redact);
    }

    private IReadOnlyList<string> FilterRunIds(IReadOnlyList<string> ids)
    {
        if (SeesEverything)
        {
            return ids;
        }

        if (currentUser.Visitor.Share is { } share)
        {
            return shares.Shown(share, ids);
        }

        return [];
    }

    private bool IsSweepVisible(string sweepId) => SeesEverything || currentUser.Visitor.Share?.SweepId == sweepId;

    private T Redact<T>(T submission)
        where T : ISubmitted
    {
        if (!SeesEverything)
        {
            submission.SubmittedBy = null;
        }

        return submission;
    }
}
