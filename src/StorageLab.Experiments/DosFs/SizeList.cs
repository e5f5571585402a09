using StorageLab.Core;
using StorageLab.Core.Packing;
using StorageLab.Core.Text;

namespace StorageLab.Experiments.DosFs;

/// <summary>Reads a list of files: a table with a column of sizes, or lines of a size and an optional path.</summary>
internal static class SizeList
{
    private const int UnnamedFilesPerDirectory = 20;

    private static readonly string[] SizeTitles = ["size", "sizebytes", "bytes", "filesize", "length"];
    private static readonly string[] PathTitles = ["path", "name", "file", "filename", "fullname"];

    /// <summary>Tells whether the file has a header with a column of sizes, and with no others but paths.</summary>
    public static bool IsNamedIn(FileHead head) => head.Find(HasOnlySizesAndPaths) is not null;

    public static IEnumerable<ListedFile> Read(InputFile file, Action<double>? progress)
    {
        var head = FileHead.Read(file);
        var layout = head.Find(IsHeader) is { } header
            ? LayoutFromHeader(header.Line, header.Delimiter)
            : LayoutWithoutHeader(head);
        var sizeColumn = new NumberColumn(layout.SizeColumn, "the size in bytes", IsWhole: true);
        var table = new NumberColumns(file, layout.Delimiter, layout.FirstLine, [sizeColumn]);
        var paths = table.Texts(layout.ReadPath);
        var sizes = table.Read(progress)[0];

        var files = sizes.Zip(paths).Select((row, index) => CreateEntry(row.Second, (long)row.First, index));
        return EndsInTotal(sizes, paths) ? files.SkipLast(1) : files;
    }

    private static bool HasOnlySizesAndPaths(string[] titles)
    {
        var keys = titles.Select(title => ColumnName.Key(title));
        return IndexOf(titles, SizeTitles) >= 0
            && keys.All(key => SizeTitles.Contains(key) || PathTitles.Contains(key));
    }

    private static bool IsHeader(string[] fields) => IndexOf(fields, SizeTitles) >= 0 && !fields.Any(StartsWithDigit);

    private static bool StartsWithDigit(string field) => field.Length > 0 && char.IsAsciiDigit(field[0]);

    private static int IndexOf(string[] titles, string[] keys) =>
        Array.FindIndex(titles, title => keys.Contains(ColumnName.Key(title)));

    private static Layout LayoutFromHeader(HeadLine header, char delimiter)
    {
        var titles = header.Split(delimiter);
        var pathColumn = IndexOf(titles, PathTitles);

        // With a single column, a comma or a space can only be a part of a number, and so must not split the row.
        return new Layout(
            Delimiter: titles.Length == 1 ? '\t' : delimiter,
            FirstLine: header.Number + 1,
            SizeColumn: IndexOf(titles, SizeTitles),
            ReadPath: row => pathColumn < 0 ? "" : row.Text(pathColumn)
        );
    }

    private static Layout LayoutWithoutHeader(FileHead head)
    {
        var firstRow = head.Lines.FirstOrDefault(line => !line.Text.StartsWith('#'), head.Lines[0]);
        var delimiter = Row.Delimiters.FirstOrDefault(candidate => IsSizeAndPath(firstRow.Split(candidate)), ' ');
        return new Layout(delimiter, FirstLine: 1, SizeColumn: 0, ReadPath: row => JoinPath(row, delimiter));
    }

    // A second field that starts with a digit may be the rest of a number, so it does not count as a path.
    private static bool IsSizeAndPath(string[] fields)
    {
        if (fields is not [{ Length: > 0 } size, { Length: > 0 } path, ..])
        {
            return false;
        }

        return size.All(char.IsAsciiDigit) && !StartsWithDigit(path);
    }

    // The path is all that follows the size, since it may hold the delimiter.
    private static string JoinPath(Row row, char delimiter) =>
        string.Join(delimiter, Enumerable.Range(1, row.Count - 1).Select(row.Text));

    // A spreadsheet or du -c may end in a sum, which is no file.
    private static bool EndsInTotal(List<double> sizes, List<string> paths)
    {
        var lastIsSumOfOthers = sizes.Count > 2 && 2 * sizes[^1] == sizes.Sum();
        if (!lastIsSumOfOthers)
        {
            return false;
        }

        var hasPaths = paths[0].Length > 0;
        return hasPaths && ColumnName.Key(paths[^1]) is "" or "total" or "sum";
    }

    private static ListedFile CreateEntry(string path, long bytes, int index)
    {
        if (path.Length == 0)
        {
            return new ListedFile($"d{index / UnnamedFilesPerDirectory}/f{index}", bytes);
        }

        return new ListedFile(path.Replace('\\', '/'), bytes, IsDirectory: path.EndsWith('/'));
    }

    /// <summary>
    /// Where a list's rows start, and where each has its size and its path. An empty path is a missing one.
    /// </summary>
    private sealed record Layout(char Delimiter, long FirstLine, int SizeColumn, Func<Row, string> ReadPath);
}
