using System.Globalization;
using System.IO.Hashing;
using System.Text;
using StorageLab.DosFs;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;
using StorageLab.DosFs.Tools;

namespace StorageLab.Tests.DosFs;

/// <summary>Makes, changes and lists volumes, and has independent tools check them.</summary>
internal static class Disk
{
    public static UnixAttributes AFile { get; } = new(NodeKind.File, 0b110_100_100);

    public static UnixAttributes AFolder { get; } = new(NodeKind.Directory, 0b111_101_101);

    /// <summary>Makes a small volume with a FAT of this width, and clusters of one sector.</summary>
    public static MemoryDevice Formatted(int bits)
    {
        var bytes = bits switch
        {
            12 => 400 << 10,
            16 => 2200 << 10,
            _ => 34 << 20,
        };
        var device = new MemoryDevice(bytes);
        var formatter = new Formatter(bytes)
        {
            Bits = bits,
            ClusterBytes = 512,
            RootEntries = 64,
        };
        formatter.Format(device);
        return device;
    }

    /// <summary>Mounts the volume, changes it, and unmounts it.</summary>
    public static void Change(this IBlockDevice device, Action<FatVolume> change, FatOptions? options = null)
    {
        var volume = new FatVolume(device, options ?? new());
        change(volume);
        volume.Unmount();
    }

    /// <summary>Creates a file, and any missing directories of its path.</summary>
    public static Node Add(this FatVolume volume, string path, string content = "")
    {
        var nameStart = path.LastIndexOf('/') + 1;
        var parent = volume.CreateDirectories(path[..nameStart], AFolder);
        var file = volume.Create(parent, path[nameStart..], AFile);
        volume.Write(file, 0, Encoding.UTF8.GetBytes(content));
        return file;
    }

    /// <summary>Mounts the image anew, read-only, and returns its root.</summary>
    public static Node Root(this IBlockDevice device, FatOptions? options = null) =>
        Images.MountReadOnly(Images.Locate(device), options).Root;

    public static IEnumerable<Node> Directories(this Node root) =>
        root.Walk().Where(node => node.Kind == NodeKind.Directory);

    public static byte[] Content(this Node file)
    {
        // This read throws if the chain is too short for the size, before a damaged size can cause a huge allocation.
        file.Read(0, new byte[1]);
        var bytes = new byte[file.Size];
        Assert.Equal(bytes.Length, file.Read(0, bytes));
        return bytes;
    }

    public static string Digest(byte[] content) => $"{content.Length} {XxHash3.HashToUInt64(content)}";

    /// <summary>Returns the line that a listing has for a file or, if the content is null, for a directory.</summary>
    public static string ListingLine(string path, byte[]? content) =>
        content is null ? $"{path} /" : $"{path} {Digest(content)}";

    /// <summary>Lists each path with its content, as a system without UNIX attributes sees it.</summary>
    public static string[] Listing(this Node root)
    {
        static string Describe(Node node) =>
            ListingLine(node.Path, node.Kind == NodeKind.Directory ? null : node.Content());

        return [.. root.Walk().Skip(1).Select(Describe).Order(StringComparer.Ordinal)];
    }

    /// <summary>
    /// Lists a folder of the host. With <paramref name="details"/>, each path but a link also has its mode, its owner
    /// and its time in steps of two seconds.
    /// </summary>
    public static string[] Listing(string folder, bool details = false)
    {
        string[] arguments = [folder, "-mindepth", "1", "-printf", @"/%P\t%y\t%l\t%m %U:%G\t%Ts\n"];
        var output = Prerequisites.Run(Prerequisites.Program("find"), arguments);
        var lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => DescribeHostFile(folder, line, details)).Order(StringComparer.Ordinal)];
    }

    /// <summary>Saves the device as a sparse file, and returns the file's path.</summary>
    public static string Save(this IBlockDevice device, TempFolder folder)
    {
        const int ChunkBytes = 64 << 10;
        var path = folder.PathOf("saved.img");
        using var file = FileDevice.Create(path, device.Length, replaces: true);
        for (var offset = 0L; offset < device.Length; offset += ChunkBytes)
        {
            var chunk = device.Read(offset, (int)Math.Min(ChunkBytes, device.Length - offset));
            if (chunk.AsSpan().ContainsAnyExcept((byte)0))
            {
                file.Write(offset, chunk);
            }
        }

        return path;
    }

    /// <summary>Runs a program in a UTF-8 locale, and returns its output.</summary>
    public static string RunTool(string program, params string[] arguments) =>
        Prerequisites.Run(
            Prerequisites.Program("env"),
            ["LC_ALL=C.UTF-8", Prerequisites.Program(program), .. arguments]
        );

    /// <summary>Asserts that fsck.fat prints nothing but its name and its summary.</summary>
    public static void AssertPassesFsck(string image) =>
        Assert.Matches(@"^fsck\.fat [^\n]*\n[^\n]* clusters\n$", RunTool("fsck.fat", "-n", image));

    public static string[] ListWithMtools(string image, TempFolder folder)
    {
        var copy = Directory.CreateDirectory(folder.PathOf(Path.GetRandomFileName())).FullName;
        RunTool("mcopy", "-s", "-n", "-i", image, "::/", copy);
        return Listing(copy);
    }

    /// <summary>Asserts that the checker and fsck.fat find no fault, and that mtools reads the same files.</summary>
    public static void AssertSound(this IBlockDevice device)
    {
        using var folder = new TempFolder();
        Assert.Empty(new Checker(device).Findings);

        var image = device.Save(folder);
        AssertPassesFsck(image);
        Assert.Equal(device.Root().Listing(), ListWithMtools(image, folder));
    }

    /// <summary>Asserts that one of the problems that a check has found contains this text.</summary>
    public static void AssertFinds(this Checker check, string problem) =>
        Lab.AssertAny(check.Findings.Select(finding => finding.Problem), problem);

    public static void AssertRefused(Refusal reason, Action change) =>
        Assert.Equal(reason, Assert.Throws<VolumeException>(change).Reason);

    private static string DescribeHostFile(string folder, string foundLine, bool details)
    {
        var fields = foundLine.Split('\t');
        var path = fields[0];
        var type = fields[1];
        var linkTarget = fields[2];
        var line = type switch
        {
            "d" => ListingLine(path, content: null),
            "f" => ListingLine(path, File.ReadAllBytes(folder + path)),
            _ => $"{path} {type}{linkTarget}",
        };
        if (!details || type == "l")
        {
            return line;
        }

        var modeAndOwner = fields[3];
        var seconds = long.Parse(fields[4], CultureInfo.InvariantCulture);
        return $"{line} {modeAndOwner} {seconds / 2}";
    }
}
