namespace StorageLab.Traces;

public sealed partial record TraceOptions
{
    [Obsolete($"Use {nameof(MaxBadLinesPercent)}.")]
    public double MostBadLinesPercent
    {
        get => MaxBadLinesPercent;
        init => MaxBadLinesPercent = value;
    }
}
