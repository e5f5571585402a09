using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Access;

/// <summary>Finds runs and sweeps for the visitor. To a guest, those outside the share link do not exist, and no account has a name.</summary>
public sealed class VisibleRuns(CurrentUser currentUser, RunStore runs, SweepStore sweeps, ShareLinks shares)
{
    public Run? Find(string id) => Allowed([id]).Count == 1 && runs.Find(id) is { } run ? Shown(run) : null;

    public List<Run> FindAll(IReadOnlyList<string> ids) => runs.FindAll(Allowed(ids)).ConvertAll(Shown);

    public Sweep? FindSweep(string id) => Allows(id) && sweeps.Find(id) is { } sweep ? Shown(sweep) : null;

    public List<Sweep> Holding(Run run) => sweeps.Holding(run).FindAll(sweep => Allows(sweep.Id)).ConvertAll(Shown);

    private IReadOnlyList<string> Allowed(IReadOnlyList<string> ids) =>
        currentUser.May(Role.Viewer) ? ids
        : currentUser.Visitor.Share is { } share ? shares.Shown(share, ids)
        : [];

    private bool Allows(string sweepId) =>
        currentUser.May(Role.Viewer) || currentUser.Visitor.Share?.SweepId == sweepId;

    private T Shown<T>(T it)
        where T : ISubmitted
    {
        it.SubmittedBy = currentUser.May(Role.Viewer) ? it.SubmittedBy : null;
        return it;
    }
}
