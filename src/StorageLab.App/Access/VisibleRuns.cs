using StorageLab.Runs;
using StorageLab.Runs.Accounts;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Access;

/// <summary>Finds runs and sweeps for the visitor. To a guest, those outside the share link do not exist, and no account has a name.</summary>
public sealed class VisibleRuns(Visit visit, RunStore runs, SweepStore sweeps, ShareLinks shares)
{
    public Run? Find(string id) => Allowed([id]).Count == 1 && runs.Find(id) is { } run ? Shown(run) : null;

    public List<Run> FindAll(IReadOnlyList<string> ids) => runs.FindAll(Allowed(ids)).ConvertAll(Shown);

    public Sweep? FindSweep(string id) => Allows(id) && sweeps.Find(id) is { } sweep ? Shown(sweep) : null;

    public List<Sweep> Holding(Run run) => sweeps.Holding(run).FindAll(sweep => Allows(sweep.Id)).ConvertAll(Shown);

    private IReadOnlyList<string> Allowed(IReadOnlyList<string> ids) => visit.May(Role.Viewer) ? ids : visit.Visitor.Share is { } share ? shares.Shown(share, ids) : [];

    private bool Allows(string sweepId) => visit.May(Role.Viewer) || visit.Visitor.Share?.SweepId == sweepId;

    private T Shown<T>(T it)
        where T : ISubmitted
    {
        it.SubmittedBy = visit.May(Role.Viewer) ? it.SubmittedBy : null;
        return it;
    }
}
