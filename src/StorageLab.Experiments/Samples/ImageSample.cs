using System.IO.Compression;
using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.Experiments.DosFs;

namespace StorageLab.Experiments.Samples;

internal static class ImageSample
{
    private const int Bytes = 1440 << 10;

    public static Sample Sample { get; } =
        new(
            "sample-floppy",
            "Synthetic: a FAT12 floppy with UNIX attributes, on which files have come and gone until some lie in pieces.",
            "sample-floppy.img.gz",
            Make
        );

    private static byte[] Make()
    {
        var device = new MemoryDevice(Bytes);
        var random = new RandomSource(1, "floppy");
        var files = new List<Node>();
        new Formatter(Bytes) { Label = "SAMPLE", Now = FixedClock.Instance.GetUtcNow().UtcDateTime }.Format(device);
        var volume = new FatVolume(device, new FatOptions { Clock = FixedClock.Instance });
        Node[] folders =
        [
            .. "src,docs,build output"
                .Split(',')
                .Select(name =>
                    volume.Create(volume.Root, name, new UnixAttributes(NodeKind.Directory, 0b111_101_101, 1000, 100))
                ),
        ];
        volume.CreateLink(volume.Root, "manual", "docs", 1000, 100);
        for (var step = 0; step < 200; step++)
        {
            files.Add(
                volume.Create(
                    folders[step % 3],
                    step % 3 == 0 ? $"mod{step}.c" : $"Chapter {step}.txt",
                    new UnixAttributes(NodeKind.File, 0b110_100_100, 1000, 100)
                )
            );
            volume.SetLength(files[^1], (long)(300 * Math.Pow(150, random.NextDouble())));
            if (files.Count > 90 && random.NextInt(files.Count) is var pick)
            {
                volume.Remove(files[pick]);
                files.RemoveAt(pick);
            }
        }

        volume.Unmount();
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(device.Read(0, Bytes));
        }

        return packed.ToArray();
    }
}
