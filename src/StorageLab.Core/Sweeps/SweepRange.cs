using System.Globalization;
using System.Text.RegularExpressions;

namespace StorageLab.Core.Sweeps;

/// <summary>A range of a sweep: so many numbers from one end to the other, in equal steps or in equal ratios.</summary>
internal sealed partial record SweepRange(double From, double To, int Count, bool IsLog, bool IsWhole)
{
    // Twelve digits hide the rounding of binary fractions. A logarithmic step has no short form, so it gets fewer.
    private const string LinearFormat = "G12";
    private const string LogFormat = "G6";

    /// <summary>
    /// Parses FROM..TO:COUNT, with :log after it for equal ratios. A linear range of whole numbers may leave out the
    /// count, and then has every number.
    /// </summary>
    /// <exception cref="InputException">The range is malformed or too long.</exception>
    public static SweepRange Parse(string text, bool isWhole)
    {
        var quoted = InputException.Quote(text);
        var parts = Pattern().Match(text).Groups;
        var from = ParsePart(parts["from"], quoted);
        var to = ParsePart(parts["to"], quoted);
        var isLog = parts["log"].Success;
        var hasEveryNumber = isWhole && !isLog && !parts["count"].Success;
        var count = hasEveryNumber ? Math.Abs(to - from) + 1 : ParsePart(parts["count"], quoted);

        var isCountValid = count is >= 2 and <= SweepPlan.MaxRuns && double.IsInteger(count);
        var areEndsValid = !isWhole || (double.IsInteger(from) && double.IsInteger(to));
        if (!isCountValid || !areEndsValid)
        {
            var wholeEnds = isWhole ? ", and whole numbers at its ends" : "";
            throw new InputException($"The range {quoted} must have 2 to {SweepPlan.MaxRuns} values{wholeEnds}.");
        }

        if (isLog && Math.Min(from, to) <= 0)
        {
            throw new InputException($"The range {quoted} is logarithmic, so both ends must be above zero.");
        }

        return new SweepRange(from, to, (int)count, isLog, isWhole);
    }

    public IEnumerable<string> ListValues() => Enumerable.Range(0, Count).Select(TextAt);

    private static double ParsePart(Group part, string quotedRange)
    {
        var isNumber = double.TryParse(part.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || !double.IsFinite(value))
        {
            throw new InputException(
                $"{quotedRange} is not a range. Write FROM..TO:COUNT, such as 1..9:5, and add :log for equal ratios."
            );
        }

        return value;
    }

    [GeneratedRegex(@"^(?<from>[^:]+?)\.\.(?<to>[^:.][^:]*)(:(?<count>\d+))?(?<log>:log)?$")]
    private static partial Regex Pattern();

    private string TextAt(int step)
    {
        // The ends keep every digit that the user gave.
        if (step == 0 || step == Count - 1)
        {
            return Format(step == 0 ? From : To, "R");
        }

        double steps = Count - 1;
        if (IsLog)
        {
            return Format(From * Math.Pow(To / From, step / steps), LogFormat);
        }

        return Format(((From * (steps - step)) + (To * step)) / steps, LinearFormat);
    }

    private string Format(double value, string format) =>
        IsWhole
            ? Math.Round(value).ToString("0", CultureInfo.InvariantCulture)
            : value.ToString(format, CultureInfo.InvariantCulture);
}
