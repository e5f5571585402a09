namespace StorageLab.Workloads.Laws;

public sealed record ExponentialLaw(double MeanS) : GapLaw
{
    public override double Quantile(double probability) =>
        -MeanS * (probability < 1e-8 ? -probability : Math.Log(1 - probability));

    public override double Mean() => MeanS;

    internal override bool IsValid() => IsGap(MeanS);

    private protected override IEnumerable<double> SmoothPieces() => [1e-6, 1e-3, 1];
}
