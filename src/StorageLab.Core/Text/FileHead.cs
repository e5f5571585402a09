using System.Buffers;

namespace StorageLab.Core.Text;

/// <summary>The first lines of a file that are not empty. A file's format is detected from them.</summary>
public sealed class FileHead
{
    private const int MaxLines = 1000;
    private const int MaxBytes = 1 << 20;
    private const int MaxLinesWithEmpty = 1_000_000;

    private static readonly SearchValues<byte> EmptyRowBytes = SearchValues.Create(" \t,;|\""u8);

    private FileHead(InputFile file, IReadOnlyList<HeadLine> lines, string storage)
    {
        File = file;
        Lines = lines;
        Storage = storage;
    }

    public InputFile File { get; }

    /// <summary>The lines, of which there is always one at least.</summary>
    public IReadOnlyList<HeadLine> Lines { get; }

    /// <inheritdoc cref="LineReader.Storage"/>
    public string Storage { get; }

    /// <exception cref="InputException">The file is empty or is not text.</exception>
    public static FileHead Read(InputFile file)
    {
        using var reader = new LineReader(file);
        var lines = new List<HeadLine>();
        var bytes = 0;
        while (reader.TryRead(out var line))
        {
            if (line.AsSpan().ContainsAnyExcept(EmptyRowBytes))
            {
                lines.Add(new HeadLine(reader.Number, line.ToArray()));
                bytes += line.Count;
            }

            if (lines.Count >= MaxLines || bytes >= MaxBytes || reader.Number >= MaxLinesWithEmpty)
            {
                break;
            }
        }

        if (lines.Count == 0)
        {
            throw new InputException($"{InputException.Quote(file.Name)} is empty.");
        }

        return new FileHead(file, lines, reader.Storage);
    }

    /// <summary>
    /// Finds the first line whose fields pass a test when it is split at one of <see cref="Row.Delimiters"/>. Returns
    /// null if there is none.
    /// </summary>
    public (HeadLine Line, char Delimiter)? Find(Func<string[], bool> test)
    {
        foreach (var line in Lines)
        {
            foreach (var delimiter in Row.Delimiters)
            {
                if (test(line.Split(delimiter)))
                {
                    return (line, delimiter);
                }
            }
        }

        return null;
    }
}

/// <summary>One line of a <see cref="FileHead"/>, with its number in the file.</summary>
public sealed class HeadLine(long number, byte[] bytes)
{
    public long Number => number;

    public string Text => LineReader.Decode(bytes);

    public string[] Split(char delimiter) => Row.Split(bytes, delimiter);
}
