using System.Buffers;
using System.Globalization;
using System.Text;

namespace StorageLab.Core.Results;

/// <summary>Writes RFC 4180 CSV in UTF-8 that a spreadsheet cannot take for formulas.</summary>
public sealed class Csv : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter writer;

    /// <summary>The stream is left open.</summary>
    public Csv(Stream stream, params IEnumerable<string> header)
    {
        writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        Add(header);
    }

    public static void Write(Stream stream, Table table) =>
        Write(
            stream,
            table.Info.Columns.Select(column => column.Name),
            table.Rows.Select(row =>
                table.Info.Columns.Select(column =>
                    Table.Number(row[column.Name]) ?? (object?)row[column.Name]?.GetValue<string>()
                )
            )
        );

    public static void Write(Stream stream, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var csv = new Csv(stream, header);
        foreach (var row in rows)
        {
            csv.Add(row);
        }
    }

    /// <summary>Each cell is a number, a string or null.</summary>
    public void Add(params IEnumerable<object?> row)
    {
        writer.Write(string.Join(',', row.Select(Cell)));
        writer.Write('\n');
    }

    public void Dispose() => writer.Dispose();

    private static string Cell(object? value)
    {
        if (value is not string text)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        }

        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
