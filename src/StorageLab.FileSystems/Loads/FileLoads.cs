using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>Workloads for any <see cref="IFileSystem"/>. They have the shape of well-known programs, and are not recordings of them. One seed gives one sequence of calls.</summary>
public static class FileLoads
{
    /// <summary>Files of one size in one directory, from processes that take turns.</summary>
    public static IEnumerable<FileCall> SmallFiles(int files, long bytes, int processes) =>
        Enumerable
            .Range(0, files)
            .Select(file => new FileCall(CallKind.Write, $"small/f{file}", 0, bytes) { Process = file % processes });

    /// <summary>A source tree, in the order of its archive: 17 files a directory, with log-normal sizes around a median of <paramref name="medianBytes"/>.</summary>
    public static IEnumerable<FileCall> Untar(int files, long seed, string top = "src", double medianBytes = 4500)
    {
        const int FilesPerDirectory = 17;
        const int MaxDepth = 5;
        const double Sigma = 1.35;
        var random = new RandomSource(seed, "untar");
        var path = new List<string> { top };
        yield return new FileCall(CallKind.MakeDirectory, top);
        for (var file = 0; file < files; file++)
        {
            if (random.NextInt(FilesPerDirectory) == 0)
            {
                var depth =
                    1
                    + Math.Max(
                        random.NextInt(Math.Min(path.Count, MaxDepth)),
                        random.NextInt(Math.Min(path.Count, MaxDepth))
                    );
                path = [.. path[..depth], $"d{file}"];
                yield return new FileCall(CallKind.MakeDirectory, string.Join('/', path));
            }

            yield return new FileCall(
                CallKind.Write,
                $"{string.Join('/', path)}/f{file}.c",
                0,
                (long)Math.Clamp(medianBytes * Math.Exp(Sigma * random.NextNormal()), 1, 200 * medianBytes)
            );
        }
    }

    /// <summary>A mail spool of files from 500 to 10,000 bytes. Each transaction reads or appends to one, and creates or removes one. The spool is left in place at the end.</summary>
    public static IEnumerable<FileCall> PostMark(int files, long transactions, long seed)
    {
        const int Least = 500;
        const int Most = 10_000;
        var random = new RandomSource(seed, "postmark");
        var spool = new List<(string Path, int Bytes)>();
        var made = 0L;
        FileCall Create()
        {
            spool.Add(($"spool/m{made++}", Least + random.NextInt(Most - Least + 1)));
            return new FileCall(CallKind.Write, spool[^1].Path, 0, spool[^1].Bytes);
        }

        while (made < files)
        {
            yield return Create();
        }

        for (var transaction = 0L; transaction < transactions; transaction++)
        {
            var pick = random.NextInt(spool.Count);
            var (path, bytes) = spool[pick];
            spool[pick] = (path, random.NextInt(2) == 0 ? bytes : bytes + random.NextInt(Most - bytes + 1));
            yield return spool[pick].Bytes == bytes
                ? new FileCall(CallKind.Read, path, 0, bytes)
                : new FileCall(CallKind.Write, path, bytes, spool[pick].Bytes - bytes);
            if (random.NextInt(2) == 0 || spool.Count == 1)
            {
                yield return Create();
                continue;
            }

            pick = random.NextInt(spool.Count);
            yield return new FileCall(CallKind.Remove, spool[pick].Path);
            spool[pick] = spool[^1];
            spool.RemoveAt(spool.Count - 1);
        }
    }

    /// <summary>The Andrew benchmark's phases: make a small tree, look at every file, read every file, and compile every fourth, each in a process of its own.</summary>
    public static IEnumerable<FileCall> Andrew(int files, double compileMs, long seed)
    {
        var tree = Untar(files, seed, "andrew", medianBytes: 1200).ToList();
        var sources = tree.FindAll(call => call.Kind == CallKind.Write);
        var compiled = sources.Where((_, index) => index % 4 == 0).ToList();
        return
        [
            .. tree.OrderBy(call => call.Kind != CallKind.MakeDirectory),
            .. sources.Select(source => source with { Kind = CallKind.Stat }),
            .. sources.Select(source => source with { Kind = CallKind.Read }),
            .. compiled.SelectMany(
                (source, index) =>
                    new[]
                    {
                        source with
                        {
                            Kind = CallKind.Read,
                        },
                        FileCall.Compute(compileMs),
                        source with
                        {
                            Path = $"{source.Path[..^1]}o",
                            Process = index + 1,
                        },
                    }
            ),
            new FileCall(CallKind.Write, "andrew/a.out", 0, compiled.Sum(source => source.Bytes))
            {
                Process = compiled.Count + 1,
            },
        ];
    }

    public static IEnumerable<FileCall> ReadAll(IEnumerable<(string Path, long Bytes)> files) =>
        [.. files.Select(file => new FileCall(CallKind.Read, file.Path, 0, file.Bytes))];
}
