using System.Text;
using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.Experiments.DosFs;

/// <summary>The files to store, and the volume to store them on.</summary>
/// <param name="VolumeBytes">The size of the volume, or null for one that suits the files.</param>
/// <param name="Fats">The number of copies of the allocation table.</param>
internal sealed record SpaceOverheadSettings(FileSet Files, long? VolumeBytes, int Fats);

/// <summary>
/// Finds the space that a set of files leaves free at each cluster size (Forin and Malan, section 6). For DosFs it is
/// measured on a real image, and for FFS it follows from the paper's formula.
/// </summary>
internal static class SpaceOverheadStudy
{
    public const long FloppyBytes = 1440 << 10;

    private const int MinClusterBytes = 512;
    private const int ClusterSizes = 8;
    private const int FloppyClusterSizes = 4;
    private const int MaxClusters = 1 << 25;

    private const int MinRootEntries = 512;
    private const int MinFloppyRootEntries = 224;
    private const int MaxRootEntries = 65_520;
    private const long CharactersPerLongNameSlot = 13;

    public static SpaceOverheadOutcome Run(SpaceOverheadSettings settings, Action<double> progress)
    {
        var volumeBytes = settings.VolumeBytes ?? ChooseVolumeBytes(settings.Files);
        var isFloppy = volumeBytes <= FloppyBytes;
        var sizes = isFloppy ? FloppyClusterSizes : ClusterSizes;
        var rootEntries = ChooseRootEntries(settings.Files, isFloppy);

        var bySize = new List<SpaceUse>();
        for (var doublings = 0; doublings < sizes; doublings++)
        {
            var formatter = new Formatter(volumeBytes)
            {
                ClusterBytes = MinClusterBytes << doublings,
                Fats = settings.Fats,
                RootEntries = rootEntries,
            };
            var shareDone = (double)doublings / ClusterSizes;
            if (TryMeasure(settings.Files, formatter, () => progress(shareDone)) is { } use)
            {
                bySize.Add(use);
            }
        }

        var formulas = SpaceFormulaStudy.Run();
        return new SpaceOverheadOutcome(volumeBytes, bySize, SkipsSizes: bySize.Count < sizes, formulas);
    }

    /// <summary>
    /// Chooses a floppy if it has a fifth more than the files need, or else half as much again, in whole MB.
    /// </summary>
    private static long ChooseVolumeBytes(FileSet files)
    {
        var formulas = new SpaceFormulas(1024);
        var dataBytes = files.Sizes.Sum(bytes => formulas.Ceil(bytes));
        var directoryBytes = 2048.0 * files.Directories.Count;
        var entryBytes = 128.0 * files.Sizes.Count;
        var neededBytes = dataBytes + directoryBytes + entryBytes;
        if (1.2 * neededBytes <= FloppyBytes)
        {
            return FloppyBytes;
        }

        return (long)(Math.Ceiling(1.5 * neededBytes / 1e6) * 1e6);
    }

    // The root of FAT12 or FAT16 cannot grow, so it gets room for each name's short form and its long one.
    private static int ChooseRootEntries(FileSet files, bool isFloppy)
    {
        var slots = files.Directories[0].Keys.Sum(name => 2 + (name.Length / CharactersPerLongNameSlot));
        return (int)Math.Clamp(slots, isFloppy ? MinFloppyRootEntries : MinRootEntries, MaxRootEntries);
    }

    /// <summary>
    /// Returns null if there is no such FAT, if it is too large, or if a directory cannot hold its names.
    /// </summary>
    private static SpaceUse? TryMeasure(FileSet files, Formatter formatter, Action reportProgress)
    {
        try
        {
            var layout = formatter.Plan();
            if (layout.Clusters > MaxClusters)
            {
                return null;
            }

            var image = FilledImage.Create(files, formatter, reportProgress);
            var formulas = new SpaceFormulas(formatter.ClusterBytes!.Value);
            return new SpaceUse(
                formulas.Unit,
                layout.Bits,
                image.FreeBytes,
                image.SlackBytes,
                CalculateDosFsFreeBytes(files, formulas, formatter.Bytes - layout.DataOffset),
                CalculateFfsFreeBytes(files, formulas, formatter.Bytes),
                image.RenamedEntries
            );
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static double CalculateDosFsFreeBytes(FileSet files, SpaceFormulas formulas, long dataAreaBytes)
    {
        var fileBytes = files.Sizes.Sum(bytes => formulas.Ceil(bytes));
        var subdirectories = files.Directories.Skip(1);
        var directoryBytes = subdirectories.Sum(directory => formulas.DosFsDirectory(Math.Max(1, directory.Count)));
        return dataAreaBytes - fileBytes - directoryBytes;
    }

    private static double CalculateFfsFreeBytes(FileSet files, SpaceFormulas formulas, long volumeBytes)
    {
        // The fixed cost holds the inodes and bitmaps that newfs makes, so they count only where the files need more.
        var inodeBytes = SpaceFormulas.InodeBytes * (double)(files.Sizes.Count + files.Directories.Count);
        var fixedBytes = Math.Max(SpaceFormulas.FfsFixed(volumeBytes), inodeBytes + formulas.FfsBitmap(volumeBytes));

        var fileBytes = files.Sizes.Sum(bytes => formulas.FfsData(bytes) + formulas.FfsIndirect(bytes));
        var directoryBytes = files.Directories.Sum(directory => CalculateFfsDirectoryBytes(directory.Keys, formulas));
        var usedBytes = fileBytes + directoryBytes;
        return Math.Round(volumeBytes - fixedBytes - usedBytes);
    }

    private static double CalculateFfsDirectoryBytes(IEnumerable<string> names, SpaceFormulas formulas)
    {
        var entryBytes = names.Sum(name => (double)SpaceFormulas.FfsEntry(Encoding.UTF8.GetByteCount(name)));
        return formulas.Ceil(Math.Max(1, entryBytes));
    }
}
