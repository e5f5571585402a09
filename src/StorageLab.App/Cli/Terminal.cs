using Spectre.Console;
using Spectre.Console.Rendering;

namespace StorageLab.App.Cli;

/// <summary>Output for people. All text goes out as text: neither markup nor escape sequences in it are obeyed.</summary>
internal static class Terminal
{
    private const int RedirectedWidth = 200;

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Console.Error.WriteLine($"Warning: {Printable(warning)}");
        }
    }

    public static void Table(IEnumerable<(string Title, bool IsNumber)> columns, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var (title, isNumber) in columns)
        {
            table.AddColumn(
                new TableColumn(new Text(title, new Style(decoration: Decoration.Bold)))
                {
                    Alignment = isNumber ? Justify.Right : Justify.Left,
                }
            );
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(IRenderable (cell) => new Text(Printable(cell))));
        }

        if (Console.IsOutputRedirected)
        {
            AnsiConsole.Profile.Width = RedirectedWidth;
        }

        AnsiConsole.Write(table);
    }
}
