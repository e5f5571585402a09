using Spectre.Console;
using Spectre.Console.Rendering;

namespace StorageLab.App.Cli;

/// <summary>Writes output for people. Neither markup nor escape sequences in the text are obeyed.</summary>
internal static class Terminal
{
    private const int RedirectedWidth = 200;

    /// <summary>Replaces each control character with a space.</summary>
    public static string ToPrintable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static void PrintLine(string text) => Console.WriteLine(ToPrintable(text));

    /// <summary>Writes a warning to standard error.</summary>
    public static void Warn(string warning) => Console.Error.WriteLine($"Warning: {ToPrintable(warning)}");

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Warn(warning);
        }
    }

    public static void PrintTable(IEnumerable<TerminalColumn> columns, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var column in columns)
        {
            var header = new Text(column.Title, new Style(decoration: Decoration.Bold));
            var alignment = column.IsNumeric ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(header) { Alignment = alignment });
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(CreateCell));
        }

        if (Console.IsOutputRedirected)
        {
            AnsiConsole.Profile.Width = RedirectedWidth;
        }

        AnsiConsole.Write(table);
    }

    private static IRenderable CreateCell(string text) => new Text(ToPrintable(text));
}

/// <summary>A column of a printed table. Numbers are aligned to the right.</summary>
internal readonly record struct TerminalColumn(string Title, bool IsNumeric = false);
