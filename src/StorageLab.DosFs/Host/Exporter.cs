using StorageLab.Core;

namespace StorageLab.DosFs.Host;

/// <summary>
/// Copies a volume's files to the host, with their modes, times and links and, for root, their owners. Nothing is written outside the destination: names are single components,
/// files are only ever created anew, and a link is never entered, whether the image or the destination has it. What cannot be copied is listed, and the rest goes on.
/// </summary>
public sealed class Exporter
{
    private const int SetIdBits = 0xC00;

    private readonly byte[] buffer = new byte[1 << 18];
    private readonly List<string> faults = [];
    private readonly (uint User, uint Group, int Umask) host = (HostFiles.User, HostFiles.Group, HostFiles.Umask);

    /// <summary>The image's own file, which is never replaced.</summary>
    public string? ImagePath { get; init; }

    public IReadOnlyList<string> Faults => faults;

    /// <summary>A directory's contents go into the destination. A file goes into it if that is a folder or ends in a slash, and else becomes it.</summary>
    public void Get(Node node, string destination) => Guarded(node, () =>
        {
            var isNew = !Directory.Exists(destination);
            var isInto = node.Kind == NodeKind.Directory || !isNew || Path.EndsInDirectorySeparator(destination);
            Directory.CreateDirectory(isInto ? destination : Path.GetDirectoryName(Path.GetFullPath(destination))!);
            if (node.Kind != NodeKind.Directory)
            {
                // A name such as /dev/stdout is a link, and whoever gives it does not mean it to be replaced.
                if (!isInto && HostFiles.TryDescribe(destination)?.Attributes.Kind == NodeKind.Link)
                {
                    throw new IOException(
                        $"{InputException.Quote(destination)} is a link, which is neither followed nor replaced"
                    );
                }

                GetOne(node, isInto ? Within(destination, node) : destination, mayExist: true);
                return;
            }

            GetContents(node, destination, mayExist: !isNew);
            if (isNew && node.Parent is not null)
            {
                Finish(node, destination);
            }
        });

    // Windows would take a backslash or a colon in the name for part of a path.
    private static string Within(string folder, Node node) =>
        node.Name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars())
            ? throw new IOException("this system cannot hold its name")
            : Path.Join(folder, node.Name);

    private void Guarded(Node node, Action copy)
    {
        try
        {
            copy();
        }
        catch (Exception cause)
            when (cause is IOException or UnauthorizedAccessException or ArgumentException or VolumeException)
        {
            faults.Add(
                cause.Message.StartsWith('\'') && cause is VolumeException
                    ? cause.Message
                    : $"{InputException.Quote(node.Path)} was not copied: {cause.Message.TrimEnd('.')}."
            );
        }
    }

    private void GetContents(Node directory, string folder, bool mayExist)
    {
        // Where the host ignores case, two names may be one; it is then asked, even in a new folder.
        var names = new HashSet<string>(StringComparer.Ordinal);
        var folded = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var child in directory.Children)
        {
            Guarded(child, () =>
                GetOne(
                    names.Add(child.Name) ? child : throw new IOException("the directory has this name twice"),
                    Within(folder, child),
                    !folded.Add(child.Name) || mayExist || child.Kind == NodeKind.Directory
                )
            );
        }
    }

    private void GetOne(Node node, string path, bool mayExist)
    {
        var there = mayExist ? HostFiles.TryDescribe(path) : null;
        var old = there?.Attributes.Kind;
        if (there is { } file && HostFiles.IsSame(path, file, ImagePath))
        {
            throw new IOException($"{InputException.Quote(path)} is the image itself");
        }

        if (old is not (null or NodeKind.File or NodeKind.Link or NodeKind.Directory) && old != node.Kind)
        {
            throw new IOException(
                $"{InputException.Quote(path)} is a device, a pipe or a socket, which is not replaced"
            );
        }

        if (old is not null && old == NodeKind.Directory != (node.Kind == NodeKind.Directory))
        {
            throw new IOException(
                $"{InputException.Quote(path)} is in the way, and is {(old == NodeKind.Directory ? "a folder" : old == NodeKind.Link ? "a link, which is not followed" : "no folder")}"
            );
        }

        if (node.Kind == NodeKind.Directory)
        {
            Directory.CreateDirectory(path);
            GetContents(node, path, mayExist: old is not null);
            Finish(node, path);
            return;
        }

        // What is there is replaced only by a whole copy.
        var made = old is null
            ? path
            : Path.Join(Path.GetDirectoryName(Path.GetFullPath(path)), $".dosfs-{Path.GetRandomFileName()}");
        if (node.Kind == NodeKind.File)
        {
            Copy(node, made);
        }
        else if (node.Kind == NodeKind.Link)
        {
            File.CreateSymbolicLink(made, node.LinkTarget);
        }
        else if (!HostFiles.TryMakeNode(made, node.Attributes, node.Device))
        {
            throw new IOException("making a device needs root, on Linux");
        }

        if (node.Kind != NodeKind.File)
        {
            Finish(node, made);
        }

        if (old is not null)
        {
            HostFiles.Replace(made, path);
        }
    }

    private void Copy(Node file, string path)
    {
        using var target = new HostHandle(path, writes: true);
        try
        {
            for (var offset = 0L; offset < file.Size; offset += buffer.Length)
            {
                target.Write(offset, buffer.AsSpan(0, file.Read(offset, buffer)));
            }

            target.Finish(file.ModifiedUtc, GiveOwner(file, path));
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    private void Finish(Node node, string path)
    {
        var permissions = GiveOwner(node, path);
        File.SetLastWriteTimeUtc(path, node.ModifiedUtc);
        if (permissions is not null && node.Kind != NodeKind.Link && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, (UnixFileMode)permissions);
        }
    }

    // Returns the permissions that it may then have, or null for the usual ones. Setuid under another owner would grant rights that the image does not.
    private int? GiveOwner(Node node, string path)
    {
        var it = node.Attributes;
        return !node.HasOwnAttributes
                ? (
                    node is Fat.FatNode { IsWriteProtected: true, Kind: NodeKind.File }
                        ? 0b100_100_100 & ~host.Umask
                        : null
                )
            : (it.Owner, it.Group) == (host.User, host.Group) || (host.User == 0 && HostFiles.TrySetOwner(path, it))
                ? it.Permissions
            : it.Permissions & ~SetIdBits;
    }
}
