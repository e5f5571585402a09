using Microsoft.EntityFrameworkCore;
using StorageLab.Experiments.Reproductions;
using StorageLab.Runs.Model;
using StorageLab.Runs.Queue;

namespace StorageLab.Runs;

/// <summary>A claim with its run, if this version has made one, and its verdict, if that has succeeded.</summary>
public sealed record Reproduction(string Paper, PaperClaim Claim, Run? Run, Judgement? Judgement);

/// <summary>Finds and queues the runs behind the papers' claims. Any run with the same parameters serves, whoever submitted it.</summary>
public sealed class ReproductionRuns(
    IDbContextFactory<StorageLabDb> databases,
    RunDispatcher dispatcher,
    RunStore store
)
{
    private readonly Lock gate = new();
    private Dictionary<Setup, string>? fingerprints;

    public List<Reproduction> List()
    {
        var found = PaperClaims.Setups.ToDictionary(
            setup => setup,
            setup => Find(setup) is { } run ? (Run: run, Result: store.ResultOf(run)) : default
        );
        return
        [
            .. PaperClaims.ByPaper.SelectMany(paper =>
                paper.Claims.Select(claim => new Reproduction(
                    paper.Paper,
                    claim,
                    found[claim.Setup].Run,
                    found[claim.Setup].Result is { } result ? claim.Judge(result) : null
                ))
            ),
        ];
    }

    /// <summary>Queues those that have neither succeeded nor are under way.</summary>
    public void RunAll(string? submittedBy = null)
    {
        lock (gate)
        {
            foreach (
                var setup in PaperClaims.Setups.Where(setup =>
                    Find(setup) is not ({ IsActive: true } or { Status: RunStatus.Succeeded })
                )
            )
            {
                dispatcher.Enqueue(Prepare(setup, submittedBy));
            }
        }
    }

    private Run Prepare(Setup setup, string? submittedBy = null) =>
        dispatcher.Prepare(
            setup.Experiment,
            setup.Parameters,
            $"Reproduction: {setup.Experiment}",
            submittedBy,
            isBatch: true
        );

    private Run? Find(Setup setup)
    {
        var fingerprint = (
            fingerprints ??= PaperClaims.Setups.ToDictionary(each => each, each => Prepare(each).Fingerprint)
        )[setup];
        using var db = databases.CreateDbContext();
        return db
            .Runs.Where(run =>
                run.Fingerprint == fingerprint
                && run.ImportedAt == null
                && (run.Version == null || run.Version == ProductVersion.Current)
            )
            .OrderByDescending(run => run.Status == RunStatus.Succeeded)
            .ThenByDescending(run => run.Number)
            .FirstOrDefault();
    }
}
