using System.Buffers;

namespace StorageLab.Core.Text;

/// <summary>The first lines of a file that hold anything, from which its format is told.</summary>
public sealed class FileHead
{
    private const int MaxLines = 1000;
    private const int MaxBytes = 1 << 20;
    private const int MaxLinesWithEmpty = 1_000_000;

    private static readonly SearchValues<byte> EmptyRow = SearchValues.Create(" \t,;|\""u8);

    private FileHead(InputFile file, IReadOnlyList<HeadLine> lines, string storage) =>
        (File, Lines, Storage) = (file, lines, storage);

    public InputFile File { get; }

    /// <summary>Never empty.</summary>
    public IReadOnlyList<HeadLine> Lines { get; }

    /// <inheritdoc cref="LineReader.Storage"/>
    public string Storage { get; }

    /// <exception cref="InputException">The file is empty or is not text.</exception>
    public static FileHead Read(InputFile file)
    {
        using var reader = new LineReader(file);
        var lines = new List<HeadLine>();
        var bytes = 0;
        while (
            lines.Count < MaxLines
            && bytes < MaxBytes
            && reader.Number < MaxLinesWithEmpty
            && reader.TryRead(out var line)
        )
        {
            if (line.AsSpan().ContainsAnyExcept(EmptyRow))
            {
                lines.Add(new HeadLine(reader.Number, line.ToArray()));
                bytes += line.Count;
            }
        }

        return lines.Count > 0
            ? new FileHead(file, lines, reader.Storage)
            : throw new InputException($"{InputException.Quote(file.Name)} is empty.");
    }

    /// <summary>The first line that, split at one of <see cref="Row.Delimiters"/>, passes a test; null if none does.</summary>
    public (HeadLine Line, char Delimiter)? Find(Func<string[], bool> test)
    {
        foreach (var line in Lines)
        {
            foreach (var delimiter in Row.Delimiters.Where(delimiter => test(line.Split(delimiter))))
            {
                return (line, delimiter);
            }
        }

        return null;
    }
}

public sealed class HeadLine(long number, byte[] bytes)
{
    public long Number => number;

    public string Text => LineReader.Decode(bytes);

    public string[] Split(char delimiter) => Row.Split(bytes, delimiter);
}
