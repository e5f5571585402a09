using System.Runtime.InteropServices;
using StorageLab.Traces;

namespace StorageLab.Workloads.Models;

/// <summary>Counts requests by time of day, to find a trace's daily cycle.</summary>
internal sealed class HourlyTally
{
    public const int HoursPerDay = 24;

    private const double SecondsPerHour = 3600;
    private const int MinutesPerHour = 60;
    private const int MinutesPerDay = MinutesPerHour * HoursPerDay;

    // A trace that falls short of a day by half an hour or less still counts as one.
    private const double MinDurationSeconds = (HoursPerDay - 0.5) * SecondsPerHour;

    // Hours count from the trace's start, which is known only at the end. Until then the counts are kept by minute.
    private readonly Dictionary<long, long> requestsByMinute = [];

    public void Add(long timeNs) =>
        CollectionsMarshal.GetValueRefOrAddDefault(requestsByMinute, MinuteOfDay(timeNs), out _)++;

    /// <summary>
    /// Returns the request rate in each hour of the day, as a multiple of the mean rate, or null for a trace of under
    /// a day. The hours count from <paramref name="startNs"/>.
    /// </summary>
    public double[]? ToWeights(long startNs, double durationSeconds)
    {
        if (durationSeconds < MinDurationSeconds)
        {
            return null;
        }

        var requestsByHour = new long[HoursPerDay];
        var startMinute = MinuteOfDay(startNs);
        foreach (var (minute, requests) in requestsByMinute)
        {
            var hour = (minute - startMinute + MinutesPerDay) / MinutesPerHour % HoursPerDay;
            requestsByHour[hour] += requests;
        }

        // The last day is seldom whole, so each hour's requests are divided by the time for which it was seen.
        var durationHours = durationSeconds / SecondsPerHour;
        var wholeDays = Math.Floor(durationHours / HoursPerDay);
        var hoursOfLastDay = durationHours % HoursPerDay;
        var rates = new double[HoursPerDay];
        for (var hour = 0; hour < HoursPerDay; hour++)
        {
            var hoursSeen = wholeDays + Math.Clamp(hoursOfLastDay - hour, 0, 1);
            rates[hour] = requestsByHour[hour] / hoursSeen;
        }

        var meanRate = rates.Average();
        return Array.ConvertAll(rates, rate => rate / meanRate);
    }

    private static long MinuteOfDay(long timeNs)
    {
        // A time can be negative, and so can its first remainder.
        var dayNs = TimeUnit.Day.Nanoseconds;
        var timeOfDayNs = ((timeNs % dayNs) + dayNs) % dayNs;
        return timeOfDayNs / TimeUnit.Minute.Nanoseconds;
    }
}
