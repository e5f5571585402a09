using System.Text;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Disks.DiskSim;

/// <summary>A word or a punctuation mark, with the file and the line that it is on.</summary>
internal readonly record struct Token(string Text, string Location);

/// <summary>
/// Splits a DiskSim file into tokens. It drops comments, which start with #, and replaces "source FILE" with the tokens
/// of that file.
/// </summary>
internal sealed class ParameterTokenizer
{
    private const int MaxTokens = 2_000_000;
    private const int MaxSourcedFiles = 100;
    private const char NoBreakSpace = '\u00A0';

    private readonly List<Token> tokens = [];
    private int sourcedFiles;

    private ParameterTokenizer() { }

    public static List<Token> Tokenize(InputFile file)
    {
        var tokenizer = new ParameterTokenizer();
        tokenizer.AddFile(file);
        return tokenizer.tokens;
    }

    /// <summary>Returns whether a token is a word, and neither punctuation nor empty.</summary>
    public static bool IsWord(string token) => token.Length > 0 && !IsPunctuation(token[0]);

    /// <summary>Finds a file that <paramref name="file"/> names at <paramref name="location"/>.</summary>
    /// <exception cref="InputException">There is no such file.</exception>
    public static InputFile FindReferencedFile(InputFile file, string name, string location) =>
        file.Beside?.Invoke(name)
        ?? throw new InputException(
            $"{location}: the file {InputException.Quote(name)} is missing. "
                + "Keep all of a drive's files in one folder, or upload them together."
        );

    private static bool IsPunctuation(char character) => character is '{' or '}' or '[' or ']' or ',' or '=';

    private static string[] SplitLine(string line)
    {
        var withoutComment = line.Split('#')[0];
        var spaced = new StringBuilder();
        foreach (var character in withoutComment)
        {
            if (IsPunctuation(character))
            {
                spaced.Append(' ').Append(character).Append(' ');
            }
            else
            {
                var isBlank = character is < ' ' or NoBreakSpace;
                spaced.Append(isBlank ? ' ' : character);
            }
        }

        return spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    private void AddFile(InputFile file)
    {
        using var lines = new LineReader(file);
        while (lines.TryRead(out var line))
        {
            var location = $"{InputException.Quote(file.Name)}, line {lines.Number}";
            var remaining = new Queue<string>(SplitLine(LineReader.Decode(line)));
            while (remaining.TryDequeue(out var text))
            {
                if (text == "source" && remaining.Count > 0 && IsWord(remaining.Peek()))
                {
                    AddSourcedFile(file, remaining.Dequeue(), location);
                }
                else
                {
                    AddToken(text, location);
                }
            }
        }
    }

    private void AddSourcedFile(InputFile file, string name, string location)
    {
        sourcedFiles++;
        if (sourcedFiles > MaxSourcedFiles)
        {
            throw new InputException($"{location}: the files source each other in a circle.");
        }

        AddFile(FindReferencedFile(file, name, location));
    }

    private void AddToken(string text, string location)
    {
        if (tokens.Count >= MaxTokens)
        {
            throw new InputException($"{location}: the file is too long for a drive's description.");
        }

        tokens.Add(new Token(text, location));
    }
}
