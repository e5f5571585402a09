namespace StorageLab.Workloads.Synthesis;

/// <summary>Bends evenly running time so that each hour of the day receives its share of the events. Whole days stay whole.</summary>
internal sealed class DailyCycle
{
    private const double SecondsPerDay = 86_400;

    private readonly double[] shareBefore;

    public DailyCycle(double[] hourlyWeights)
    {
        var total = hourlyWeights.Sum();
        var sum = 0.0;
        shareBefore = [0, .. hourlyWeights.Select(weight => (sum += weight) / total)];
    }

    public double ClockTime(double evenSeconds)
    {
        var day = Math.Floor(evenSeconds / SecondsPerDay);
        var share = Math.Min((evenSeconds / SecondsPerDay) - day, Math.BitDecrement(shareBefore[^1]));
        var hour = Array.FindLastIndex(shareBefore, before => before <= share);
        return SecondsPerDay
            * (
                day
                + (
                    (hour + ((share - shareBefore[hour]) / (shareBefore[hour + 1] - shareBefore[hour])))
                    / (shareBefore.Length - 1)
                )
            );
    }

    /// <summary>The inverse of <see cref="ClockTime"/>.</summary>
    public double EvenTime(double clockSeconds)
    {
        var day = Math.Floor(clockSeconds / SecondsPerDay);
        var hours = ((clockSeconds / SecondsPerDay) - day) * (shareBefore.Length - 1);
        var hour = Math.Min((int)hours, shareBefore.Length - 2);
        return SecondsPerDay * (day + double.Lerp(shareBefore[hour], shareBefore[hour + 1], hours - hour));
    }
}
