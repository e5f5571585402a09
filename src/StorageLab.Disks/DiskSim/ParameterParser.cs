using StorageLab.Core;
using static StorageLab.Disks.DiskSim.ParameterTokenizer;

namespace StorageLab.Disks.DiskSim;

/// <summary>
/// Parses DiskSim's syntax. A block is written <c>type name { Key with spaces = value, ... }</c>, where the name is
/// optional, and a list is written in square brackets.
/// </summary>
internal sealed class ParameterParser
{
    private const int MaxDepth = 20;

    private readonly List<Token> tokens;
    private int position;

    private ParameterParser(List<Token> tokens) => this.tokens = tokens;

    private bool IsAtEnd => position >= tokens.Count;

    /// <summary>Returns the top-level blocks of a file and of the files that it sources.</summary>
    /// <exception cref="InputException">The syntax is wrong, or a sourced file is missing.</exception>
    public static List<ParameterNode> Parse(InputFile file) => new ParameterParser(Tokenize(file)).ParseTopLevel();

    private List<ParameterNode> ParseTopLevel()
    {
        var blocks = new List<ParameterNode>();
        while (!IsAtEnd)
        {
            var startsUnnamedBlock = Peek(1) == "{";
            var startsNamedBlock = Peek(2) == "{" && Peek().Contains('_', StringComparison.Ordinal);
            if (startsUnnamedBlock || startsNamedBlock)
            {
                blocks.Add(ParseValue(depth: 0));
            }
            else
            {
                // Between the blocks stand instantiate and topology statements, which have no braces.
                position++;
            }
        }

        return blocks;
    }

    private ParameterNode ParseValue(int depth)
    {
        if (IsAtEnd || depth > MaxDepth)
        {
            throw CreateSyntaxError("a value");
        }

        if (Peek() == "[")
        {
            return ParseList(depth);
        }

        if (!IsWord(Peek()))
        {
            throw CreateSyntaxError("a value");
        }

        // The word is the whole value, unless it is the type of a block.
        var node = new ParameterNode(tokens[position].Location, Peek());
        position++;

        var isAtBlockName = IsWord(Peek()) && Peek(1) == "{";
        if (isAtBlockName)
        {
            position++;
        }

        if (Peek() == "{")
        {
            ParseSettings(node, depth);
        }

        return node;
    }

    private ParameterNode ParseList(int depth)
    {
        var list = new ParameterNode(tokens[position].Location, text: "");
        ParseBracketed("]", () => list.Items.Add(ParseValue(depth + 1)));
        return list;
    }

    private void ParseSettings(ParameterNode block, int depth) => ParseBracketed("}", () =>
        {
            var key = ParseKey();
            block.Settings[key] = ParseValue(depth + 1);
        });

    /// <summary>Parses from an opening bracket to its closing one. Commas are optional, and one may trail.</summary>
    private void ParseBracketed(string closingBracket, Action parseEntry)
    {
        position++;
        while (Peek() != closingBracket)
        {
            if (Peek() == ",")
            {
                position++;
            }
            else
            {
                parseEntry();
            }
        }

        position++;
    }

    /// <summary>Parses the words of a key and the equals sign after them.</summary>
    private string ParseKey()
    {
        var words = new List<string>();
        while (IsWord(Peek()))
        {
            words.Add(Peek());
            position++;
        }

        if (words.Count == 0 || Peek() != "=")
        {
            throw CreateSyntaxError("a setting and '='");
        }

        position++;
        return string.Join(' ', words);
    }

    /// <summary>Returns the text of a token without consuming it, or an empty string past the end.</summary>
    private string Peek(int ahead = 0) => position + ahead < tokens.Count ? tokens[position + ahead].Text : "";

    private InputException CreateSyntaxError(string expected)
    {
        var location = IsAtEnd ? tokens[^1].Location : tokens[position].Location;
        var found = IsAtEnd ? "the end of the file" : InputException.Quote(Peek());
        return new InputException($"{location}: expected {expected}, and found {found}.");
    }
}
