using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;

namespace StorageLab.Core.Results;

/// <summary>Writes RFC 4180 CSV in UTF-8 that a spreadsheet cannot take for formulas.</summary>
public sealed class Csv : IDisposable
{
    private const int BufferSize = 1 << 16;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter writer;

    /// <summary>Starts a file with its header. Disposing the writer leaves the stream open.</summary>
    public Csv(Stream stream, params IEnumerable<string> header)
    {
        writer = new StreamWriter(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true);
        Add(header);
    }

    public static void Write(Stream stream, Table table)
    {
        var header = table.Info.Columns.Select(column => column.Name).ToList();
        Write(stream, header, table.Rows.Select(row => CellsOf(row, header)));
    }

    public static void Write(Stream stream, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var csv = new Csv(stream, header);
        foreach (var row in rows)
        {
            csv.Add(row);
        }
    }

    /// <summary>Writes one row. Each cell is a number, a string or null.</summary>
    public void Add(params IEnumerable<object?> row)
    {
        writer.Write(string.Join(',', row.Select(FormatCell)));
        writer.Write('\n');
    }

    public void Dispose() => writer.Dispose();

    private static IEnumerable<object?> CellsOf(JsonObject row, List<string> columns) =>
        columns.Select(column => Table.Number(row[column]) ?? (object?)row[column]?.GetValue<string>());

    private static string FormatCell(object? value)
    {
        if (value is not string text)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        }

        // A spreadsheet takes such text for a formula, unless an apostrophe comes first.
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
