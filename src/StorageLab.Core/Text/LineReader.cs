using System.Text;
using System.Text.Unicode;
using StorageLab.Core.Packing;

namespace StorageLab.Core.Text;

/// <summary>Streams the lines of a user's file as UTF-8, whatever its packing, encoding and line ends. It allocates nothing per line.</summary>
public sealed partial class LineReader : IDisposable
{
    public const int MaxLineBytes = 1 << 20;

    private readonly string name;
    private readonly ContentStream content;
    private readonly Encoding encoding;
    private readonly Stream stream;
    private readonly Action<double>? progress;
    private byte[] buffer = new byte[1 << 17];
    private int start;
    private int end;
    private bool afterReturn;

    /// <summary><paramref name="progress"/> is called with the share read each time the buffer is filled; it may throw to stop.</summary>
    public LineReader(InputFile file, Action<double>? progress = null)
    {
        name = file.Name;
        this.progress = progress;
        content = new ContentStream(file);
        try
        {
            encoding = TextEncodings.Of(content);
            content.ReadExactly(
                new byte[content.Start.Span.StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0]
            );
        }
        catch (InputException)
        {
            content.Dispose();
            throw;
        }

        stream =
            encoding is UTF8Encoding ? content : Encoding.CreateTranscodingStream(content, encoding, Encoding.UTF8);
    }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read ran into the end of the file, and so may have been cut off.</summary>
    public bool IsUnterminated { get; private set; }

    /// <summary>How the file is stored, such as "gzip, UTF-16"; empty for plain UTF-8.</summary>
    public string Storage =>
        string.Join(", ", content.Layers.Concat(encoding is UTF8Encoding ? [] : [encoding.WebName.ToUpperInvariant()]));

    /// <inheritdoc cref="ContentStream.Warnings"/>
    public IReadOnlyList<string> Warnings => content.Warnings;

    /// <summary>Bytes that are not UTF-8 are taken as Latin-1, which keeps different names different.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    /// <summary>The line is valid until the next call.</summary>
    public bool TryRead(out ArraySegment<byte> line)
    {
        while (true)
        {
            if (afterReturn && start < end)
            {
                start += buffer[start] == '\n' ? 1 : 0;
                afterReturn = false;
            }

            var length = buffer.AsSpan(start, end - start).IndexOfAny((byte)'\n', (byte)'\r');
            if (length >= 0)
            {
                line = new ArraySegment<byte>(buffer, start, length);
                afterReturn = buffer[start + length] == '\r';
                start += length + 1;
                Number++;
                return true;
            }

            if (!Fill())
            {
                line = new ArraySegment<byte>(buffer, start, end - start);
                start = end;
                IsUnterminated = line.Count > 0;
                Number += IsUnterminated ? 1 : 0;
                return IsUnterminated;
            }
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        content.Dispose();
    }

    private bool Fill()
    {
        progress?.Invoke(content.Progress);
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end >= MaxLineBytes)
        {
            throw new InputException(
                $"{InputException.Quote(name)}, line {Number + 1}: the line is longer than the limit of 1 MiB."
            );
        }

        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, buffer.Length * 2);
        }

        var read = stream.Read(buffer.AsSpan(end));
        end += read;
        return read > 0;
    }
}
