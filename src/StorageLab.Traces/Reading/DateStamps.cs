using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;

namespace StorageLab.Traces.Reading;

/// <summary>Reads the dates and times of day of one file as seconds. It never guesses between day and month.</summary>
/// <param name="dayFirst">Whether the day comes before the month in 01/02/2024, or null if that is not known.</param>
internal sealed partial class DateStamps(bool? dayFirst)
{
    private const long SecondsPerDay = 86_400;
    private const int MonthsPerYear = 12;
    private const int MaxStampLength = 63;

    // A year of two digits lies between 1970 and 2069.
    private const int FirstTwoDigitYear = 70;

    private (int First, int Second, int Year)? firstAmbiguousDate;
    private long previousSeconds;
    private long daysPassed;

    public static bool IsStamp(string text) => MatchStamp(text) is not null;

    /// <summary>
    /// Tells whether the day comes first, from the first stamp in which one number is too large for a month. Returns
    /// null if there is no such stamp.
    /// </summary>
    public static bool? DetectDayFirst(IEnumerable<string> stamps)
    {
        foreach (var match in stamps.Select(MatchStamp).OfType<Match>())
        {
            if (Number(match, "first") > MonthsPerYear)
            {
                return true;
            }

            if (Number(match, "second") > MonthsPerYear)
            {
                return false;
            }
        }

        return null;
    }

    /// <summary>Parses the next stamp of the file. Times of day without a date are carried across midnight.</summary>
    /// <exception cref="InputException">The order of day and month matters and is unknown.</exception>
    public bool TryParse(string text, out ExactNumber seconds)
    {
        seconds = default;
        if (MatchStamp(text) is not { } match || SecondOfDay(match) is not { } secondOfDay)
        {
            return false;
        }

        var day = match.Groups["year"].Success ? DayNumber(match, text) : CountMidnights(secondOfDay);
        if (day is null)
        {
            return false;
        }

        var localSeconds = (day.Value * SecondsPerDay) + secondOfDay;
        ExactNumber.TryParse($"0.{match.Groups["fraction"].Value}", '.', out var fraction);
        seconds = fraction with { Whole = localSeconds - ZoneOffsetSeconds(match) };
        return true;
    }

    private static Match? MatchStamp(string text)
    {
        if (text.Length is 0 or > MaxStampLength)
        {
            return null;
        }

        var match = Stamp().Match(text);
        return match.Success ? match : null;
    }

    /// <summary>Returns the number in a group, or zero if the stamp lacks that group.</summary>
    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static long? SecondOfDay(Match match)
    {
        var hour = Number(match, "hour");
        var minute = Number(match, "minute");
        var second = Number(match, "sec");
        if (match.Groups["half"].Success)
        {
            if (hour > 12)
            {
                return null;
            }

            var isAfternoon = match.Groups["half"].Value is "p" or "P";
            hour = (hour % 12) + (isAfternoon ? 12 : 0);
        }

        // A leap second has the number 60.
        var isValid = hour < 24 && minute < 60 && second <= 60;
        return isValid ? (hour * 3600) + (minute * 60) + second : null;
    }

    private static int ZoneOffsetSeconds(Match match)
    {
        var seconds = (Number(match, "zoneHours") * 3600) + (Number(match, "zoneMinutes") * 60);
        return match.Groups["sign"].Value == "-" ? -seconds : seconds;
    }

    private static int FullYear(Match match)
    {
        var year = Number(match, "year");
        if (match.Groups["year"].Length > 2)
        {
            return year;
        }

        return year < FirstTwoDigitYear ? 2000 + year : 1900 + year;
    }

    /// <summary>Returns the number of a month from its first three letters, or zero if they name none.</summary>
    private static int MonthNumber(string abbreviation)
    {
        var months = DateTimeFormatInfo.InvariantInfo.AbbreviatedMonthNames;
        return 1 + Array.FindIndex(months, month => month.Equals(abbreviation, StringComparison.OrdinalIgnoreCase));
    }

    // The first four lines are the dates 2024-02-29, 29/02/2024 in either order, 29-Feb-2024 and Feb 29, 2024. The rest
    // is the time of day and its zone. Either the date or the time may be missing.
    [GeneratedRegex(
        """
            ^(  (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
              | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) [-/.] (?<year>[0-9]{4}|[0-9]{2})
              | (?<day>[0-9]{1,2}) [-/\ ] (?<name>[a-z]{3}) [a-z]* [-/\ ] (?<year>[0-9]{4}|[0-9]{2})
              | (?<name>[a-z]{3}) [a-z]* \ (?<day>[0-9]{1,2}) ,? \ (?<year>[0-9]{4}) )?
            ( (^|T|,?\s+) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2})
              (: (?<sec>[0-9]{2}) ([.,] (?<fraction>[0-9]{1,18}))? )?
              (\s* (?<half>[ap]) m)?
              \s* (Z|UTC|GMT)? ((?<sign>[+-]) (?<zoneHours>[0-9]{2}) :? (?<zoneMinutes>[0-9]{2})? )? )?$
            """,
        RegexOptions.IgnorePatternWhitespace
            | RegexOptions.IgnoreCase
            | RegexOptions.ExplicitCapture
            | RegexOptions.CultureInvariant
    )]
    private static partial Regex Stamp();

    /// <summary>
    /// Takes the next time of day of a file without dates, and returns the number of midnights before it.
    /// </summary>
    private long CountMidnights(long secondOfDay)
    {
        var step = secondOfDay + (daysPassed * SecondsPerDay) - previousSeconds;
        if (step < -SecondsPerDay / 2)
        {
            // A time that falls more than twelve hours back belongs to the next day.
            daysPassed++;
        }
        else if (step > SecondsPerDay - 60 && daysPassed > 0)
        {
            // A time that leaps within a minute of a whole day ahead is a late line from just before midnight.
            daysPassed--;
        }

        previousSeconds = secondOfDay + (daysPassed * SecondsPerDay);
        return daysPassed;
    }

    /// <summary>Returns the days since the start of the year 1, or null if there is no such date.</summary>
    private long? DayNumber(Match match, string text)
    {
        var year = FullYear(match);
        var month = Number(match, "month");
        var day = Number(match, "day");
        if (match.Groups["name"].Success)
        {
            month = MonthNumber(match.Groups["name"].Value);
        }
        else if (match.Groups["first"].Success)
        {
            var isDayFirst = IsDayFirst(match, year, text);
            day = Number(match, isDayFirst ? "first" : "second");
            month = Number(match, isDayFirst ? "second" : "first");
        }

        var isMonthValid = year >= 1 && month is >= 1 and <= MonthsPerYear;
        var isValid = isMonthValid && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return isValid ? new DateOnly(year, month, day).DayNumber : null;
    }

    private bool IsDayFirst(Match match, int year, string text)
    {
        if (dayFirst is { } known)
        {
            return known;
        }

        // A date with points, such as 01.02.2024, has the day first.
        if (match.Groups["mark"].Value == ".")
        {
            return true;
        }

        // While a file stays on one date, either order gives the same intervals.
        var date = (Number(match, "first"), Number(match, "second"), year);
        firstAmbiguousDate ??= date;
        if (firstAmbiguousDate != date)
        {
            throw new InputException(
                $"the date in {InputException.Quote(text)} may have the day or the month first; "
                    + "set date_order to dmy or mdy"
            );
        }

        return true;
    }
}
