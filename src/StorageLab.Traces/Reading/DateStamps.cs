using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;

namespace StorageLab.Traces.Reading;

/// <summary>Reads dates and times of day as seconds. It never guesses between day and month.</summary>
internal sealed partial class DateStamps(bool? dayFirst)
{
    private const long SecondsPerDay = 86_400;

    private (int, int, int)? onlyAmbiguousDate;
    private long previousSeconds;
    private long daysPassed;

    public static bool IsStamp(string text) => Match(text) is not null;

    /// <summary>What a set of stamps proves about the order of day and month; null if nothing.</summary>
    public static bool? DayFirstIn(IEnumerable<string> stamps) =>
        stamps
            .Select(Match)
            .Select(match =>
                match?.Groups["first"].Success != true ? null
                : Number(match, "first") > 12 ? true
                : Number(match, "second") > 12 ? false
                : (bool?)null
            )
            .FirstOrDefault(proof => proof is not null);

    /// <exception cref="InputException">The order of day and month matters and is unknown.</exception>
    public bool TryParse(string text, out ExactNumber seconds)
    {
        seconds = default;
        if (Match(text) is not { } match || SecondOfDay(match) is not { } whole)
        {
            return false;
        }

        if (match.Groups["year"].Success)
        {
            if (DayNumber(match, text) is not { } day)
            {
                return false;
            }

            whole += day * SecondsPerDay;
        }
        else
        {
            whole = AcrossMidnight(whole);
        }

        var offset = (Number(match, "zoneHours") * 3600) + (Number(match, "zoneMinutes") * 60);
        ExactNumber.TryParse($"0.{match.Groups["fraction"].Value}", '.', out var fraction);
        seconds = fraction with { Whole = whole - (match.Groups["sign"].Value == "-" ? -offset : offset) };
        return true;
    }

    private static Match? Match(string text) =>
        text.Length is > 0 and < 64 && Stamp().Match(text) is { Success: true } match ? match : null;

    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static long? SecondOfDay(Match match)
    {
        var hour = Number(match, "hour");
        var minute = Number(match, "minute");
        var second = Number(match, "sec");
        if (match.Groups["half"].Success)
        {
            hour = hour > 12 ? int.MaxValue : (hour % 12) + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        }

        return hour < 24 && minute < 60 && second <= 60 ? (hour * 3600) + (minute * 60) + second : null;
    }

    [GeneratedRegex(
        """
            ^(  (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
              | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) [-/.] (?<year>[0-9]{4}|[0-9]{2})
              | (?<day>[0-9]{1,2}) [-/\ ] (?<name>[a-z]{3}) [a-z]* [-/\ ] (?<year>[0-9]{4}|[0-9]{2})
              | (?<name>[a-z]{3}) [a-z]* \ (?<day>[0-9]{1,2}) ,? \ (?<year>[0-9]{4}) )?
            ( (^|T|,?\s+) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) (: (?<sec>[0-9]{2}) ([.,] (?<fraction>[0-9]{1,18}))? )?
              (\s* (?<half>[ap]) m)? \s* (Z|UTC|GMT)? ((?<sign>[+-]) (?<zoneHours>[0-9]{2}) :? (?<zoneMinutes>[0-9]{2})? )? )?$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.IgnoreCase
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Stamp();

    // A time of day that falls more than twelve hours back belongs to the next day; one that far ahead is a straggler from the last.
    private long AcrossMidnight(long secondOfDay)
    {
        var step = secondOfDay + (daysPassed * SecondsPerDay) - previousSeconds;
        daysPassed +=
            step < -SecondsPerDay / 2 ? 1
            : step > SecondsPerDay - 60 && daysPassed > 0 ? -1
            : 0;
        return previousSeconds = secondOfDay + (daysPassed * SecondsPerDay);
    }

    private int? DayNumber(Match match, string text)
    {
        var year = Number(match, "year");
        var month = Number(match, "month");
        var day = Number(match, "day");
        year +=
            match.Groups["year"].Length > 2 ? 0
            : year < 70 ? 2000
            : 1900;
        if (match.Groups["name"].Success)
        {
            month =
                1
                + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.AbbreviatedMonthNames, name =>
                    name.Equals(match.Groups["name"].Value, StringComparison.OrdinalIgnoreCase)
                );
        }
        else if (match.Groups["first"].Success)
        {
            var first = Number(match, "first");
            var second = Number(match, "second");
            var order = dayFirst ?? (match.Groups["mark"].Value == "." ? true : null);

            // While a file stays on one date, either order gives the same intervals.
            if (order is null && (onlyAmbiguousDate ??= (first, second, year)) != (first, second, year))
            {
                throw new InputException(
                    $"the date in {InputException.Quote(text)} may have the day or the month first; set date_order to dmy or mdy"
                );
            }

            (day, month) = order == false ? (second, first) : (first, second);
        }

        return year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : null;
    }
}
