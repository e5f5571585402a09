using System.Globalization;
using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Runs.Model;

namespace StorageLab.Runs.Finding;

/// <summary>Turns the text of the search box into conditions for the database. All of them must hold.</summary>
internal static partial class RunQuery
{
    private const int MaxTerms = 30;

    /// <exception cref="InputException">A term cannot be understood, or names what no run has.</exception>
    public static IQueryable<Run> Apply(StorageLabDb db, IQueryable<Run> runs, string text)
    {
        var terms = Term()
            .Matches(text)
            .Where(term => !term.Value.Equals("and", StringComparison.OrdinalIgnoreCase))
            .Take(MaxTerms + 1)
            .ToList();
        if (terms.Count > MaxTerms)
        {
            throw new InputException($"A search has at most {MaxTerms} terms.");
        }

        // A sweep holds its runs whether or not they are archived.
        var showsArchived = terms.Exists(term => term.Value == "is:archived" || term.Groups["kind"].Value == "sweep");
        return terms.Aggregate(showsArchived ? runs : runs.Where(run => !run.IsArchived), (narrowed, term) =>
            Narrow(db, narrowed, term)
        );
    }

    /// <summary>The keys that a name stands for: a parameter's, a metric's, or both.</summary>
    /// <exception cref="InputException">No run has it.</exception>
    public static List<string> KeysOf(StorageLabDb db, string name) =>
        new[] { name, RunValue.MetricPrefix + name, RunValue.ParameterPrefix + name }
            .Where(key => db.Values.Any(value => value.Key == key))
            .ToList()
            is { Count: > 0 } keys
            ? keys
            : throw new InputException($"No run has a parameter or metric {InputException.Quote(name)}.");

    private static IQueryable<Run> Narrow(StorageLabDb db, IQueryable<Run> runs, Match term)
    {
        var text = term.Groups["value"].Value.Trim('"');
        var lower = text.ToLowerInvariant();
        var upper = text.ToUpperInvariant();
        var tag = $",{text.ToLowerInvariant()},";
        if (term.Groups["name"].Success)
        {
            var matching = Compare(db, term.Groups["name"].Value, term.Groups["operator"].Value, text)
                .Select(value => value.RunNumber);
            return runs.Where(run => matching.Contains(run.Number));
        }

        var number =
            (lower.StartsWith('#') || term.Groups["kind"].Success)
            && long.TryParse(lower.TrimStart('#'), CultureInfo.InvariantCulture, out var parsed)
                ? parsed
                : (long?)null;
        return (term.Groups["kind"].Value, lower) switch
        {
            ("tag", _) => runs.Where(run => run.Tags.Contains(tag)),
            ("is", "starred") => runs.Where(run => run.IsStarred),
            ("is", "archived") => runs.Where(run => run.IsArchived),
            ("is", _) => throw new InputException("After is: write starred or archived."),
            ("by", _) => runs.Where(run =>
                db.Users.Any(account => account.NormalizedUserName == upper && account.UserName == run.SubmittedBy)
            ),
            ("sweep", _) => runs.Where(run =>
                db.Sweeps.Where(sweep => sweep.Id == text || sweep.Number == number)
                    .SelectMany(sweep => sweep.Members)
                    .Select(member => member.RunNumber)
                    .Contains(run.Number)
            ),
            _ when term.Value.Equals("or", StringComparison.OrdinalIgnoreCase) => throw new InputException(
                "All terms of a search must hold; there is no 'or'. To find the word, put it in double quotes."
            ),
            _ when term.Value[0] != '"' && text.AsSpan().ContainsAny("<>=") => throw new InputException(
                $"{InputException.Quote(text)} is no filter. Write NAME > VALUE, or put text in double quotes."
            ),
            _ when number is not null => runs.Where(run => run.Number == number),
            _ => runs.Where(run => run.SearchText.Contains(lower)),
        };
    }

    private static IQueryable<RunValue> Compare(StorageLabDb db, string name, string sign, string text)
    {
        var keys = KeysOf(db, name);
        var values = db.Values.Where(value => keys.Contains(value.Key));
        var number =
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed)
            && double.IsFinite(parsed)
                ? parsed
                : (double?)null;

        // Choices are stored in lower case.
        var lower = text.ToLowerInvariant();
        return (sign, number) switch
        {
            (_, null) when text.Length == 0 => throw new InputException($"A value is needed after {name} {sign}."),
            ("=" or "==", null) => values.Where(value => value.Text == text || value.Text == lower),
            ("!=", null) => values.Where(value => value.Text != text && value.Text != lower),
            (_, null) => throw new InputException(
                $"{InputException.Quote(text)} is not a number, and {name} {sign} needs one, with no unit or separators."
            ),
            ("=" or "==", _) => values.Where(value => value.Number == number || value.Text == text),
            ("!=", _) => values.Where(value => value.Number != number && value.Text != text),
            _ when !values.Any(value => value.Number != null) => throw new InputException(
                $"{name} is text in every run, so it takes only = and !=."
            ),
            (">", _) => values.Where(value => value.Number > number),
            (">=", _) => values.Where(value => value.Number >= number),
            ("<", _) => values.Where(value => value.Number < number),
            _ => values.Where(value => value.Number <= number),
        };
    }

    [GeneratedRegex(
        """(?<name>[\w.]+)\s*(?<operator>[<>!=]=|[<>=])\s*(?<value>"[^"]*"|\S*)|((?<kind>tag|is|sweep|by):)?(?<value>"[^"]*"|\S+)"""
    )]
    private static partial Regex Term();
}
