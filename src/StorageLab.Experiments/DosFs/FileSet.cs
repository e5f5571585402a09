using StorageLab.Core;
using StorageLab.Core.Packing;
using StorageLab.Core.Statistics;
using StorageLab.Core.Text;

namespace StorageLab.Experiments.DosFs;

/// <summary>Files by their names and sizes, as a tree.</summary>
public sealed partial class FileSet
{
    public const int MaxFiles = 500_000;

    private const int UnnamedPerDirectory = 20;

    private static readonly string[] SizeNames = ["size", "sizebytes", "bytes", "filesize", "length"];
    private static readonly string[] PathNames = ["path", "name", "file", "filename", "fullname"];

    /// <summary>Of two entries with one path, the later counts, as when unpacking.</summary>
    private FileSet(IEnumerable<ListedFile> entries)
    {
        Directories =
        [
            [],
        ];
        foreach (var entry in entries)
        {
            var names = entry.Path.Split('/').Where(name => name is not ("" or "." or "..")).ToList();
            var directory = 0;
            foreach (
                var name in names.Count <= 100
                    ? names.SkipLast(entry.IsDirectory ? 0 : 1)
                    : throw new InputException(
                        $"The path {InputException.Quote(entry.Path)} is more than 100 directories deep."
                    )
            )
            {
                if (Directories[directory].GetValueOrDefault(name).Directory is null)
                {
                    Directories[directory][name] = (0, Directories.Count);
                    Directories.Add([]);
                }

                directory = Directories[directory][name].Directory!.Value;
            }

            if (
                !entry.IsDirectory
                && names.Count > 0
                && Directories[directory].GetValueOrDefault(names[^1]).Directory is null
            )
            {
                Directories[directory][names[^1]] = (entry.Bytes, null);
            }
        }

        Sizes =
        [
            .. Directories
                .SelectMany(directory => directory.Values)
                .Where(entry => entry.Directory is null)
                .Select(entry => entry.Bytes),
        ];
        if (Sizes.Count is 0 or > MaxFiles || Sizes.Max() > uint.MaxValue)
        {
            throw new InputException(
                Sizes.Count == 0
                    ? "The set has no files."
                    : $"The set has more than {NumberText.Plain(MaxFiles)} files, or one of 4 GiB or more, which FAT cannot hold."
            );
        }
    }

    public IReadOnlyList<long> Sizes { get; }

    /// <summary>The root first, and each before those in it. An entry is a size, or the number of a directory.</summary>
    internal List<Dictionary<string, (long Bytes, int? Directory)>> Directories { get; }

    /// <summary>Whether a header says that the file is a list of sizes, and no trace.</summary>
    public static bool IsNamedIn(FileHead head) =>
        head.Find(fields =>
            IndexOf(fields, SizeNames) >= 0
            && fields.All(field => SizeNames.Concat(PathNames).Contains(ColumnName.Key(field)))
        )
            is not null;

    /// <summary>A tar, a zip, a table with a column of sizes, or lines that start with a size.</summary>
    public static FileSet Read(InputFile file, Action<double>? progress = null)
    {
        if (ArchiveListing.TryRead(file, 2 * MaxFiles, progress) is { } listed)
        {
            return new FileSet(listed);
        }

        var head = FileHead.Read(file);
        var first = head.Lines.FirstOrDefault(line => !line.Text.StartsWith('#'), head.Lines[0]);
        var header = head.Find(fields =>
            IndexOf(fields, SizeNames) >= 0 && !fields.Any(field => field is [>= '0' and <= '9', ..])
        );
        var delimiter = header?.Delimiter
            ?? Row.Delimiters.FirstOrDefault(
                it =>
                    first.Split(it) is [{ Length: > 0 } size, [not (>= '0' and <= '9'), ..], ..]
                    && size.All(char.IsAsciiDigit),
                ' '
            );
        var titles = header?.Line.Split(delimiter);
        var (sizeAt, pathAt) = titles is null ? (0, 1) : (IndexOf(titles, SizeNames), IndexOf(titles, PathNames));
        var table = new NumberColumns(
            file,
            titles?.Length == 1 ? '\t' : delimiter,
            header?.Line.Number + 1 ?? 1,
            [new(sizeAt, "the size in bytes", IsWhole: true)]
        );
        var paths = table.Texts(row =>
            pathAt < 0 ? ""
            : titles is null ? string.Join(delimiter, Enumerable.Range(1, row.Count - 1).Select(row.Text))
            : row.Text(pathAt)
        );
        var sizes = table.Read(progress)[0];

        // A spreadsheet or du -c may end in a sum, which is no file.
        var hasTotal =
            sizes.Count > 2
            && 2 * sizes[^1] == sizes.Sum()
            && ColumnName.Key(paths[^1]) is "" or "total" or "sum"
            && paths[0].Length > 0;
        return new FileSet(
            sizes
                .Zip(paths)
                .SkipLast(hasTotal ? 1 : 0)
                .Select(
                    (it, index) =>
                        new ListedFile(
                            it.Second.Length > 0
                                ? it.Second.Replace('\\', '/')
                                : $"d{index / UnnamedPerDirectory}/f{index}",
                            (long)it.First,
                            it.Second.EndsWith('/')
                        )
                )
        );
    }

    /// <summary>Short names, spread evenly over the directories, with log-normal sizes that add up to the total.</summary>
    public static FileSet Generate(int files, int directories, long totalBytes, long seed)
    {
        var random = new RandomSource(seed, "file set");
        double[] weights = [.. Enumerable.Range(0, files).Select(_ => Math.Exp(1.35 * random.NextNormal()))];
        var scale = totalBytes / weights.Sum();
        var sum = 0.0;
        return new FileSet([
            .. weights.Select(
                (weight, file) =>
                    new ListedFile(
                        $"d{file % directories}/file{file}.c",
                        -(long)Math.Round(sum * scale) + (long)Math.Round((sum += weight) * scale)
                    )
            ),
        ]);
    }

    private static int IndexOf(string[] titles, string[] names) =>
        Array.FindIndex(titles, title => names.Contains(ColumnName.Key(title)));
}
