using System.IO.Compression;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.Experiments.DosFs;

namespace StorageLab.Experiments.Samples;

/// <summary>The image of a FAT12 floppy with some fragmented files.</summary>
internal static class ImageSample
{
    private const int ImageBytes = 1440 << 10;
    private const int FilesCreated = 200;
    private const int FilesKept = 90;
    private const uint Owner = 1000;
    private const uint Group = 100;

    // The sizes of the files are spread evenly on a logarithmic scale.
    private const double MinFileBytes = 300;
    private const double MaxToMinFileSize = 150;

    private static readonly UnixAttributes FolderAttributes = new(NodeKind.Directory, 0b111_101_101, Owner, Group);
    private static readonly UnixAttributes FileAttributes = new(NodeKind.File, 0b110_100_100, Owner, Group);

    public static Sample Sample { get; } =
        new(
            "sample-floppy",
            "Synthetic: a FAT12 floppy with UNIX attributes, on which files have come and gone "
                + "until some lie in pieces.",
            "sample-floppy.img.gz",
            GenerateImage
        );

    private static byte[] GenerateImage()
    {
        var device = new MemoryDevice(ImageBytes);
        var formatter = new Formatter(ImageBytes)
        {
            Label = "SAMPLE",
            Now = FixedClock.Instance.GetUtcNow().UtcDateTime,
        };
        formatter.Format(device);

        var volume = new FatVolume(device, new FatOptions { Clock = FixedClock.Instance });
        var sources = volume.Create(volume.Root, "src", FolderAttributes);
        var documents = volume.Create(volume.Root, "docs", FolderAttributes);
        var output = volume.Create(volume.Root, "build output", FolderAttributes);
        volume.CreateLink(volume.Root, "manual", "docs", Owner, Group);
        CreateAndRemoveFiles(volume, [sources, documents, output]);
        volume.Unmount();

        return Compress(device.Read(0, ImageBytes));
    }

    /// <summary>Creates files in each folder in turn, and removes some at random to leave holes.</summary>
    private static void CreateAndRemoveFiles(FatVolume volume, Node[] folders)
    {
        var random = new RandomSource(1, "floppy");
        var files = new List<Node>();
        for (var number = 0; number < FilesCreated; number++)
        {
            var folderIndex = number % folders.Length;
            var name = folderIndex == 0 ? $"mod{number}.c" : $"Chapter {number}.txt";
            var file = volume.Create(folders[folderIndex], name, FileAttributes);
            volume.SetLength(file, (long)(MinFileBytes * Math.Pow(MaxToMinFileSize, random.NextDouble())));
            files.Add(file);

            if (files.Count > FilesKept)
            {
                var victim = random.NextInt(files.Count);
                volume.Remove(files[victim]);
                files.RemoveAt(victim);
            }
        }
    }

    private static byte[] Compress(ReadOnlySpan<byte> content)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return compressed.ToArray();
    }
}
