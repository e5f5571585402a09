namespace StorageLab.Workloads.Synthesis;

/// <summary>
/// Maps time in which events arrive evenly onto the clock, so that each hour of the day receives its share of them.
/// Whole days stay whole.
/// </summary>
internal sealed class DailyCycle
{
    private const double SecondsPerDay = 86_400;

    // Element h is the share of a day's events that come before hour h. The last element stands for the day's end.
    private readonly double[] shareBefore;

    public DailyCycle(double[] hourlyWeights)
    {
        var total = hourlyWeights.Sum();
        var sum = 0.0;
        shareBefore = new double[hourlyWeights.Length + 1];
        for (var hour = 0; hour < hourlyWeights.Length; hour++)
        {
            sum += hourlyWeights[hour];
            shareBefore[hour + 1] = sum / total;
        }
    }

    private int HoursPerDay => shareBefore.Length - 1;

    public double ToClockTime(double evenSeconds)
    {
        var days = evenSeconds / SecondsPerDay;
        var wholeDays = Math.Floor(days);
        var share = Math.Min(days - wholeDays, Math.BitDecrement(shareBefore[^1]));
        var hour = Array.FindLastIndex(shareBefore, before => before <= share);
        var fractionOfHour = (share - shareBefore[hour]) / (shareBefore[hour + 1] - shareBefore[hour]);
        var fractionOfDay = (hour + fractionOfHour) / HoursPerDay;
        return SecondsPerDay * (wholeDays + fractionOfDay);
    }

    /// <summary>Undoes <see cref="ToClockTime"/>.</summary>
    public double ToEvenTime(double clockSeconds)
    {
        var days = clockSeconds / SecondsPerDay;
        var wholeDays = Math.Floor(days);
        var hours = (days - wholeDays) * HoursPerDay;
        var hour = Math.Min((int)hours, HoursPerDay - 1);
        var share = double.Lerp(shareBefore[hour], shareBefore[hour + 1], hours - hour);
        return SecondsPerDay * (wholeDays + share);
    }
}
