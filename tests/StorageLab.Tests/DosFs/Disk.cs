using System.IO.Hashing;
using System.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.Tests.DosFs;

/// <summary>Short ways to make volumes, to list them, and to ask tools written elsewhere about them.</summary>
internal static class Disk
{
    public static UnixAttributes AFile { get; } = new(NodeKind.File, 0b110_100_100);

    public static UnixAttributes AFolder { get; } = new(NodeKind.Directory, 0b111_101_101);

    /// <summary>The smallest of its width, with clusters of one sector.</summary>
    public static MemoryDevice Formatted(int bits)
    {
        var device = new MemoryDevice(
            bits switch
            {
                12 => 400 << 10,
                16 => 2200 << 10,
                _ => 34 << 20,
            }
        );
        new Formatter(device.Length)
        {
            Bits = bits,
            ClusterBytes = 512,
            RootEntries = 64,
        }.Format(device);
        return device;
    }

    public static void Change(this IBlockDevice device, Action<FatVolume> change, FatOptions? options = null)
    {
        var volume = new FatVolume(device, options ?? new());
        change(volume);
        volume.Unmount();
    }

    public static Node Add(this FatVolume volume, string path, string content = "")
    {
        var file = volume.Create(
            volume.CreateDirectories(path[..(path.LastIndexOf('/') + 1)], AFolder),
            path[(path.LastIndexOf('/') + 1)..],
            AFile
        );
        volume.Write(file, 0, Encoding.UTF8.GetBytes(content));
        return file;
    }

    public static Node Root(this IBlockDevice device, FatOptions? options = null) =>
        Images.MountReadOnly(Images.Locate(device), options).Root;

    public static byte[] Content(this Node file)
    {
        // A size that its chain does not bear out is an error before it is an allocation.
        file.Read(0, new byte[1]);
        var bytes = new byte[file.Size];
        Assert.Equal(bytes.Length, file.Read(0, bytes));
        return bytes;
    }

    public static string Digest(byte[] content) => $"{content.Length} {XxHash3.HashToUInt64(content)}";

    /// <summary>Each path with its content, as a system without UNIX attributes sees it.</summary>
    public static string[] Listing(this Node root) =>
        [
            .. root.Walk()
                .Skip(1)
                .Select(node => $"{node.Path} {(node.Kind == NodeKind.Directory ? "/" : Digest(node.Content()))}")
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>Of a folder on the host. With <paramref name="details"/>, each path but a link also has its mode, its owner and its time in steps of two seconds.</summary>
    public static string[] Listing(string folder, bool details = false) =>
        [
            .. Prerequisites
                .Run(
                    Prerequisites.Program("find"),
                    [folder, "-mindepth", "1", "-printf", @"/%P\t%y\t%l\t%m %U:%G\t%Ts\n"]
                )
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split('\t'))
                .Select(it =>
                    $"{it[0]} {it[1] switch { "d" => "/", "f" => Digest(File.ReadAllBytes(folder + it[0])), _ => it[1] + it[2] }}{(details && it[1] != "l" ? $" {it[3]} {long.Parse(it[4], null) / 2}" : "")}"
                )
                .Order(StringComparer.Ordinal),
        ];

    public static string Save(this IBlockDevice device, TempFolder folder)
    {
        using var file = FileDevice.Create(folder.PathOf("saved.img"), device.Length, replaces: true);
        for (var offset = 0L; offset < device.Length; offset += 1 << 16)
        {
            var piece = device.Read(offset, (int)Math.Min(1 << 16, device.Length - offset));
            file.Write(offset, piece.AsSpan().ContainsAnyExcept((byte)0) ? piece : []);
        }

        return folder.PathOf("saved.img");
    }

    public static string Tool(string program, params string[] arguments) =>
        Prerequisites.Run(
            Prerequisites.Program("env"),
            ["LC_ALL=C.UTF-8", Prerequisites.Program(program), .. arguments]
        );

    /// <summary>fsck.fat has nothing to say but its name and its summary.</summary>
    public static void AssertPassesFsck(string image) =>
        Assert.Matches(@"^fsck\.fat [^\n]*\n[^\n]* clusters\n$", Tool("fsck.fat", "-n", image));

    public static string[] ListedByMtools(string image, TempFolder folder)
    {
        var copy = Directory.CreateDirectory(folder.PathOf(Path.GetRandomFileName())).FullName;
        Tool("mcopy", "-s", "-n", "-i", image, "::/", copy);
        return Listing(copy);
    }

    /// <summary>Our check and fsck.fat find nothing, and mtools reads what we read.</summary>
    public static void AssertSound(this IBlockDevice device)
    {
        using var folder = new TempFolder();
        Assert.Empty(new Checker(device).Findings);
        AssertPassesFsck(device.Save(folder));
        Assert.Equal(device.Root().Listing(), ListedByMtools(folder.PathOf("saved.img"), folder));
    }

    public static void AssertRefused(Refusal reason, Action change) =>
        Assert.Equal(reason, Assert.Throws<VolumeException>(change).Reason);
}
