using System.Text.RegularExpressions;

namespace StorageLab.Core.Packing;

/// <summary>Picks the one file to read from an archive: the one that the user named, or else the only one that is not paperwork.</summary>
internal sealed partial class MemberChoice(InputFile file)
{
    private const int MaxListed = 8;

    public bool IsNamed => file.Member is not null;

    public bool Wants(string name) =>
        file.Member is { } member
            ? name == member || name.EndsWith($"/{member}", StringComparison.Ordinal)
            : !Paperwork().IsMatch(name);

    public InputException Several(IEnumerable<string> names) =>
        new(
            $"{InputException.Quote(file.Name)} is an archive of several files: {List(names)}. Name one with the parameter member."
        );

    public InputException None(IReadOnlyCollection<string> names) =>
        new(
            $"{InputException.Quote(file.Name)} is an archive with no {(file.Member is null ? "data file" : $"file {InputException.Quote(file.Member)}")}."
                + (names.Count == 0 ? "" : $" It holds {List(names)}.")
        );

    private static string List(IEnumerable<string> names) =>
        string.Join(
            ", ",
            names.Take(MaxListed + 1).Select((name, index) => index < MaxListed ? InputException.Quote(name) : "…")
        );

    [GeneratedRegex(
        @"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$|(readme|licen[sc]e|copying|disclaimer|notice|md5|sha\d+)(sums?)?(\.\w+)?$)|\.(md|pdf|html?|md5|sha\d+)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Paperwork();
}
