using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core.Parameters;

namespace StorageLab.Core.Sweeps;

/// <summary>Reads a field of a sweep: values with commas or bars between them, and ranges such as 1..5, 0.1..0.9:5 and 1..1000:4:log.</summary>
public static partial class SweepValues
{
    // Enough to hide the rounding of binary fractions; a logarithmic step has no short form, and gets fewer.
    private const string LinearDigits = "G12";
    private const string LogDigits = "G6";

    /// <summary>At least one value. Blank text stays blank.</summary>
    /// <exception cref="InputException">A range is malformed or too long.</exception>
    public static List<string> Expand(Parameter parameter, string text)
    {
        // Commas are part of one value in a list of numbers and in free text.
        var items = (parameter is NumberListParameter or TextParameter ? Bars() : BarsAndCommas())
            .Split(text)
            .Select(item => Escapes().Replace(item, "$1").Trim())
            .Where(item => item.Length > 0);
        return
        [
            .. (
                parameter is NumberParameter or IntegerParameter or NumberListParameter
                    ? items.SelectMany(item => Numbers(item, parameter is IntegerParameter))
                    : items
            )
                .Distinct()
                .DefaultIfEmpty(""),
        ];
    }

    /// <summary>The text that expands to just these values.</summary>
    public static string Join(Parameter parameter, IEnumerable<string> values) =>
        string.Join(
            '|',
            values.Select(value =>
                Regex.Replace(value, parameter is NumberListParameter or TextParameter ? @"\|" : "[|,]", @"\$0")
            )
        );

    public static bool IsLogRange(string text) => text.TrimEnd().EndsWith(":log", StringComparison.Ordinal);

    private static IEnumerable<string> Numbers(string item, bool isWhole)
    {
        if (!item.Contains("..", StringComparison.Ordinal))
        {
            return item is ['0', >= '0' and <= '9', ..]
                ? throw new InputException(
                    $"{InputException.Quote(item)} is not a value. Commas separate values, so write numbers without them."
                )
                : [item];
        }

        var match = Range().Match(item);
        double Part(string name) =>
            double.TryParse(match.Groups[name].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
                ? value
                : throw new InputException(
                    $"{InputException.Quote(item)} is not a range. Write FROM..TO:COUNT, such as 1..9:5, and add :log for equal ratios."
                );
        var from = Part("from");
        var to = Part("to");
        var isLog = match.Groups["log"].Success;
        var count = isWhole && !isLog && !match.Groups["count"].Success ? Math.Abs(to - from) + 1 : Part("count");
        if (
            count is < 2 or > SweepPlan.MaxRuns
            || !double.IsInteger(count)
            || (isWhole && !(double.IsInteger(from) && double.IsInteger(to)))
        )
        {
            throw new InputException(
                $"The range {InputException.Quote(item)} must have 2 to {SweepPlan.MaxRuns} values{(isWhole ? ", and whole numbers at its ends" : "")}."
            );
        }

        if (isLog && Math.Min(from, to) <= 0)
        {
            throw new InputException(
                $"The range {InputException.Quote(item)} is logarithmic, so both ends must be above zero."
            );
        }

        return Enumerable
            .Range(0, (int)count)
            .Select(step =>
            {
                var isEnd = step == 0 || step == count - 1;
                var value =
                    isEnd ? (step == 0 ? from : to)
                    : isLog ? from * Math.Pow(to / from, step / (count - 1))
                    : ((from * (count - 1 - step)) + (to * step)) / (count - 1);
                return isWhole
                    ? Math.Round(value).ToString("0", CultureInfo.InvariantCulture)
                    : value.ToString(
                        isEnd ? "R"
                            : isLog ? LogDigits
                            : LinearDigits,
                        CultureInfo.InvariantCulture
                    );
            });
    }

    [GeneratedRegex(@"(?<!\\)\|")]
    private static partial Regex Bars();

    [GeneratedRegex(@"(?<!\\)[|,]")]
    private static partial Regex BarsAndCommas();

    [GeneratedRegex(@"\\([|,])")]
    private static partial Regex Escapes();

    [GeneratedRegex(@"^(?<from>[^:]+?)\.\.(?<to>[^:.][^:]*)(:(?<count>\d+))?(?<log>:log)?$")]
    private static partial Regex Range();
}
