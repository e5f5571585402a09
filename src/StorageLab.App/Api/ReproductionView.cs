using StorageLab.Experiments.Reproductions;
using StorageLab.Runs;
using StorageLab.Runs.Model;

namespace StorageLab.App.Api;

internal sealed record ReproductionView(
    string Id,
    string Paper,
    string Claim,
    Bound Bound,
    double Figure,
    string Unit,
    string? RunId,
    RunStatus? Status,
    double? Measured,
    string? Verdict,
    string? Why
)
{
    public static ReproductionView From(Reproduction reproduction) =>
        new(
            reproduction.Claim.Id,
            reproduction.Paper,
            reproduction.Claim.What,
            reproduction.Claim.Bound,
            reproduction.Claim.Figure,
            reproduction.Claim.Unit,
            reproduction.Run?.Id,
            reproduction.Run?.Status,
            reproduction.Judgement?.Measured,
            reproduction.Judgement?.Verdict,
            reproduction.Judgement?.Why
        );
}
