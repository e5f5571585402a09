using System.Globalization;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.DiskSim;

/// <summary>A value in a DiskSim file: a word, a list, or a block of keys.</summary>
internal sealed record Node(string Place)
{
    private readonly HashSet<string> asked = [];

    /// <summary>A word, or a block's type.</summary>
    public string Text { get; init; } = "";

    public List<Node> Items { get; } = [];

    public Dictionary<string, Node> Keys { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The keys that nothing has asked for.</summary>
    public IEnumerable<KeyValuePair<string, Node>> Unused =>
        Keys.Where(key => !asked.Contains(key.Key.ToLowerInvariant()));

    public double AsNumber =>
        double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && Math.Abs(number) < 1e15
            ? number
            : throw new InputException($"{Place}: {InputException.Quote(Text)} is not a number.");

    public Node this[string key] =>
        Find(key) ?? throw new InputException($"{Place}: {InputException.Quote(Text)} lacks the setting '{key}'.");

    public Node? Find(string key)
    {
        asked.Add(key.ToLowerInvariant());
        return Keys.GetValueOrDefault(key);
    }

    public double Number(string key, double otherwise = 0) => Find(key)?.AsNumber ?? otherwise;

    public int Whole(string key, int? otherwise = null) =>
        (otherwise is { } value ? Number(key, value) : this[key].AsNumber) is var number
        && double.IsInteger(number)
        && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw new InputException($"{this[key].Place}: '{key}' must be a whole number.");

    public bool Flag(string key) => Number(key) != 0;
}

/// <summary>Reads DiskSim's syntax: type name { Key with spaces = value, ... }, lists in brackets, # comments, and source FILE.</summary>
internal sealed class ParameterFile
{
    private const int MaxDepth = 20;
    private const int MaxTokens = 2_000_000;
    private const int MaxSources = 100;

    private readonly List<(string Text, string Place)> tokens = [];
    private int sources;
    private int next;

    public ParameterFile(InputFile file)
    {
        Tokenize(file);

        // Between the blocks stand instantiate and topology statements, which have no braces.
        while (next < tokens.Count)
        {
            if (
                Peek(1) == "{"
                || (Peek(2) == "{" && !IsMark(Peek(0)) && Peek(0).Contains('_', StringComparison.Ordinal))
            )
            {
                Blocks.Add(Value(0));
            }
            else
            {
                next++;
            }
        }
    }

    public List<Node> Blocks { get; } = [];

    public static InputFile Beside(InputFile file, string name, string place) =>
        file.Beside?.Invoke(name)
        ?? throw new InputException(
            $"{place}: the file {InputException.Quote(name)} is missing. Keep all of a drive's files in one folder, or upload them together."
        );

    private static bool IsMark(string token) => token is "{" or "}" or "[" or "]" or "," or "=" or "";

    private string Peek(int ahead) => next + ahead < tokens.Count ? tokens[next + ahead].Text : "";

    private InputException Fault(string expected) =>
        new(
            $"{tokens[Math.Min(next, tokens.Count - 1)].Place}: expected {expected}, and found {(next < tokens.Count ? InputException.Quote(Peek(0)) : "the end of the file")}."
        );

    private void Tokenize(InputFile file)
    {
        using var lines = new LineReader(file);
        while (lines.TryRead(out var line))
        {
            var place = $"{InputException.Quote(file.Name)}, line {lines.Number}";
            var words = string.Concat(
                    LineReader
                        .Decode(line)
                        .Split('#')[0]
                        .Select(c =>
                            IsMark(c.ToString()) ? $" {c} "
                            : c is '\t' or '\u00A0' or < ' ' ? " "
                            : c.ToString()
                        )
                )
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
            for (var index = 0; index < words.Length; index++)
            {
                if (words[index] == "source" && index + 1 < words.Length && !IsMark(words[index + 1]))
                {
                    Tokenize(
                        ++sources <= MaxSources
                            ? Beside(file, words[++index], place)
                            : throw new InputException($"{place}: the files source each other in a circle.")
                    );
                }
                else
                {
                    tokens.Add(
                        tokens.Count < MaxTokens
                            ? (words[index], place)
                            : throw new InputException($"{place}: the file is too long for a drive's description.")
                    );
                }
            }
        }
    }

    private Node Value(int depth)
    {
        if (next == tokens.Count || depth > MaxDepth)
        {
            throw Fault("a value");
        }

        var place = tokens[next].Place;
        var node = new Node(place) { Text = IsMark(Peek(0)) ? "" : Peek(0) };
        var words = Enumerable.Range(0, 3).TakeWhile(ahead => !IsMark(Peek(ahead))).Count();
        if (Peek(0) == "[")
        {
            Repeat("]", () => node.Items.Add(Value(depth + 1)));
        }
        else if (words is 1 or 2 && Peek(words) == "{")
        {
            next += words;
            Repeat("}", () => node.Keys[Key()] = Value(depth + 1));
        }
        else
        {
            next += words > 0 ? 1 : throw Fault("a value");
        }

        return node;
    }

    // Commas are optional, and one may trail.
    private void Repeat(string closer, Action item)
    {
        for (next++; Peek(0) != closer; )
        {
            if (Peek(0) == ",")
            {
                next++;
            }
            else
            {
                item();
            }
        }

        next++;
    }

    private string Key()
    {
        var words = new List<string>();
        while (!IsMark(Peek(0)))
        {
            words.Add(tokens[next++].Text);
        }

        next += words.Count > 0 && Peek(0) == "=" ? 1 : throw Fault("a setting and '='");
        return string.Join(' ', words);
    }
}
