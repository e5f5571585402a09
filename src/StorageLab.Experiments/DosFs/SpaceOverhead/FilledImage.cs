using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.Experiments.DosFs;

/// <summary>What is measured on a FAT image in memory once a set of files is on it.</summary>
/// <param name="FreeBytes">The free space, less the clusters of the files that did not fit.</param>
/// <param name="SlackBytes">The space that the files leave unused in their last clusters.</param>
/// <param name="RenamedEntries">The number of entries that were created under another name.</param>
internal sealed record FilledImage(double FreeBytes, double SlackBytes, int RenamedEntries)
{
    private const int Permissions = 0b111_101_101;

    /// <summary>Formats an image and creates all names on it, and then gives the files their data.</summary>
    /// <exception cref="Core.InputException">The image cannot hold the names.</exception>
    public static FilledImage Create(FileSet set, Formatter formatter, Action reportProgress)
    {
        var device = new MemoryDevice(formatter.Bytes);
        formatter.Format(device);
        var volume = new FatVolume(device, new FatOptions { Clock = FixedClock.Instance });

        var (files, renamed) = CreateEntries(volume, set, reportProgress);
        var formulas = new SpaceFormulas(volume.UnitBytes);
        var missingBytes = AllocateData(volume, files, formulas);
        var slackBytes = files.Sum(file => formulas.Ceil(file.Bytes) - file.Bytes);
        return new FilledImage(volume.FreeBytes - missingBytes, slackBytes, renamed);
    }

    private static (List<PendingFile> Files, int Renamed) CreateEntries(
        FatVolume volume,
        FileSet set,
        Action reportProgress
    )
    {
        var directories = new Dictionary<int, Node> { [0] = volume.Root };
        var files = new List<PendingFile>();
        var renamed = 0;
        foreach (var (number, entries) in set.Directories.Index())
        {
            reportProgress();
            var parent = directories[number];
            foreach (var (name, entry) in entries)
            {
                var storedName = FindFreeName(parent, name, renamed);
                if (storedName != name)
                {
                    renamed++;
                }

                if (entry.Directory is { } directory)
                {
                    directories[directory] = volume.Create(parent, storedName, new(NodeKind.Directory, Permissions));
                }
                else
                {
                    var node = volume.Create(parent, storedName, new(NodeKind.File, Permissions));
                    files.Add(new PendingFile(node, entry.Bytes));
                }
            }
        }

        return (files, renamed);
    }

    /// <summary>
    /// Returns the nearest name that FAT can hold, with numbers in front if the directory has it already.
    /// </summary>
    private static string FindFreeName(Node directory, string name, int renamedSoFar)
    {
        var nearest = LongName.Nearest(name);
        var candidate = nearest;
        for (var attempt = 1; directory.Find(candidate) is not null; attempt++)
        {
            candidate = $"{renamedSoFar}_{attempt}{nearest}";
        }

        return candidate;
    }

    /// <summary>Returns the space that the files which do not fit would need. Those stay empty.</summary>
    private static double AllocateData(FatVolume volume, List<PendingFile> files, SpaceFormulas formulas)
    {
        var missingBytes = 0.0;
        foreach (var (node, bytes) in files)
        {
            var neededBytes = formulas.Ceil(bytes);
            var fits = neededBytes <= volume.UsableBytes;
            volume.SetLength(node, fits ? bytes : 0, clears: false);
            if (!fits)
            {
                missingBytes += neededBytes;
            }
        }

        return missingBytes;
    }

    /// <summary>A file that has been created empty, and the size that it is to have.</summary>
    private readonly record struct PendingFile(Node Node, long Bytes);
}
