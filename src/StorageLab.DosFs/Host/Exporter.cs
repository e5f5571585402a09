using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Host;

/// <summary>
/// Copies a volume's files to the host, with their modes, times and links and, for root, their owners. What cannot be
/// copied is listed in <see cref="Faults"/>, and the copy goes on.
/// </summary>
/// <remarks>
/// Nothing is written outside the destination: names are single components, files are only ever created anew, and a
/// link is never entered, whether the image or the destination has it.
/// </remarks>
public sealed class Exporter
{
    private const uint RootUser = 0;

    private readonly byte[] buffer = new byte[256 << 10];
    private readonly List<string> faults = [];
    private readonly uint user = HostFiles.User;
    private readonly uint group = HostFiles.Group;
    private readonly int umask = HostFiles.Umask;

    /// <summary>The image's own file, which is never replaced.</summary>
    public string? ImagePath { get; init; }

    /// <summary>A message for each node that was not copied.</summary>
    public IReadOnlyList<string> Faults => faults;

    /// <summary>
    /// Copies a node to the host. A directory's contents go into the destination. A file goes into the destination if
    /// that is a folder or ends in a slash, and otherwise takes its name.
    /// </summary>
    public void Get(Node node, string destination)
    {
        try
        {
            if (node.Kind == NodeKind.Directory)
            {
                ExportTopDirectory(node, destination);
            }
            else
            {
                ExportTopFile(node, destination);
            }
        }
        catch (Exception cause) when (IsCopyFault(cause))
        {
            RecordFault(node, cause);
        }
    }

    private static bool IsCopyFault(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or ArgumentException or VolumeException;

    private static string JoinName(string folder, Node node)
    {
        // Windows would take a backslash or a colon in the name for part of a path.
        if (node.Name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()))
        {
            throw new IOException("this system cannot hold its name");
        }

        return Path.Join(folder, node.Name);
    }

    private static string? GetParentFolder(string path) => Path.GetDirectoryName(Path.GetFullPath(path));

    private void RecordFault(Node node, Exception cause)
    {
        var startsWithPath = cause is VolumeException && cause.Message.StartsWith('\'');
        if (startsWithPath)
        {
            faults.Add(cause.Message);
        }
        else
        {
            faults.Add($"{InputException.Quote(node.Path)} was not copied: {cause.Message.TrimEnd('.')}.");
        }
    }

    private void ExportTopDirectory(Node directory, string destination)
    {
        var existed = Directory.Exists(destination);
        Directory.CreateDirectory(destination);
        ExportChildren(directory, destination, mayExist: existed);
        if (!existed && directory.Parent is not null)
        {
            CopyAttributes(directory, destination);
        }
    }

    private void ExportTopFile(Node file, string destination)
    {
        if (Directory.Exists(destination) || Path.EndsInDirectorySeparator(destination))
        {
            Directory.CreateDirectory(destination);
            Export(file, JoinName(destination, file), mayExist: true);
            return;
        }

        Directory.CreateDirectory(GetParentFolder(destination)!);

        // A name such as /dev/stdout is a link, and whoever gives it does not mean it to be replaced.
        if (HostFiles.TryDescribe(destination)?.Kind == NodeKind.Link)
        {
            throw new IOException(
                $"{InputException.Quote(destination)} is a link, which is neither followed nor replaced"
            );
        }

        Export(file, destination, mayExist: true);
    }

    private void ExportChildren(Node directory, string folder, bool mayExist)
    {
        var names = new HashSet<string>(StringComparer.Ordinal);
        var namesInAnyCase = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var child in directory.Children)
        {
            try
            {
                if (!names.Add(child.Name))
                {
                    throw new IOException("the directory has this name twice");
                }

                // A host that ignores case may take two names for one, so it is asked even in a new folder.
                var path = JoinName(folder, child);
                var differsOnlyInCase = !namesInAnyCase.Add(child.Name);
                Export(child, path, mayExist || differsOnlyInCase || child.Kind == NodeKind.Directory);
            }
            catch (Exception cause) when (IsCopyFault(cause))
            {
                RecordFault(child, cause);
            }
        }
    }

    // Unless something may exist at the path, the system call that would look for it is saved.
    private void Export(Node node, string path, bool mayExist)
    {
        var existing = mayExist ? HostFiles.TryDescribe(path) : null;
        if (existing is not null)
        {
            CheckMayReplace(node, path, existing.Value);
        }

        if (node.Kind == NodeKind.Directory)
        {
            Directory.CreateDirectory(path);
            ExportChildren(node, path, mayExist: existing is not null);
            CopyAttributes(node, path);
        }
        else if (existing is null)
        {
            CreateCopy(node, path);
        }
        else
        {
            // An existing file is replaced only by a complete copy.
            var temporary = Path.Join(GetParentFolder(path), $".dosfs-{Path.GetRandomFileName()}");
            CreateCopy(node, temporary);
            HostFiles.Replace(temporary, path);
        }
    }

    private void CheckMayReplace(Node node, string path, HostFile existing)
    {
        if (HostFiles.IsSame(path, existing, ImagePath))
        {
            throw new IOException($"{InputException.Quote(path)} is the image itself");
        }

        var isSpecial = existing.Kind is not (NodeKind.File or NodeKind.Link or NodeKind.Directory);
        if (isSpecial && existing.Kind != node.Kind)
        {
            throw new IOException(
                $"{InputException.Quote(path)} is a device, a pipe or a socket, which is not replaced"
            );
        }

        var isFolder = existing.Kind == NodeKind.Directory;
        var needsFolder = node.Kind == NodeKind.Directory;
        if (isFolder != needsFolder)
        {
            var obstacle = existing.Kind switch
            {
                NodeKind.Directory => "a folder",
                NodeKind.Link => "a link, which is not followed",
                _ => "no folder",
            };
            throw new IOException($"{InputException.Quote(path)} is in the way, and is {obstacle}");
        }
    }

    // The node is anything but a directory.
    private void CreateCopy(Node node, string path)
    {
        if (node.Kind == NodeKind.File)
        {
            CopyFile(node, path);
            return;
        }

        if (node.Kind == NodeKind.Link)
        {
            File.CreateSymbolicLink(path, node.LinkTarget);
        }
        else if (!HostFiles.TryMakeNode(path, node.Attributes, node.Device))
        {
            throw new IOException("making a device needs root, on Linux");
        }

        CopyAttributes(node, path);
    }

    private void CopyFile(Node file, string path)
    {
        using var target = new HostHandle(path, writes: true);
        try
        {
            for (var offset = 0L; offset < file.Size; offset += buffer.Length)
            {
                var read = file.Read(offset, buffer);
                target.Write(offset, buffer.AsSpan(0, read));
            }

            var hasSameOwner = TryCopyOwner(file, path);
            target.SetTimeAndPermissions(file.ModifiedUtc, ChoosePermissions(file, hasSameOwner));
        }
        catch
        {
            File.Delete(path);
            throw;
        }
    }

    private void CopyAttributes(Node node, string path)
    {
        var hasSameOwner = TryCopyOwner(node, path);
        File.SetLastWriteTimeUtc(path, node.ModifiedUtc);
        var permissions = ChoosePermissions(node, hasSameOwner);
        if (permissions is not null && node.Kind != NodeKind.Link && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, (UnixFileMode)permissions);
        }
    }

    // Returns whether the copy ends up with the owner and the group that the image stores.
    private bool TryCopyOwner(Node node, string path)
    {
        if (!node.HasOwnAttributes)
        {
            return false;
        }

        var attributes = node.Attributes;
        if (attributes.Owner == user && attributes.Group == group)
        {
            return true;
        }

        return user == RootUser && HostFiles.TrySetOwner(path, attributes);
    }

    // Returns null if the copy keeps the permissions that it was created with.
    private int? ChoosePermissions(Node node, bool hasSameOwner)
    {
        if (!node.HasOwnAttributes)
        {
            var isReadOnlyFile = node is FatNode { IsWriteProtected: true, Kind: NodeKind.File };
            return isReadOnlyFile ? ModeBits.AllRead & ~umask : null;
        }

        // Under another owner, setuid and setgid would grant rights that the image does not.
        var permissions = node.Attributes.Permissions;
        return hasSameOwner ? permissions : permissions & ~(ModeBits.SetUserId | ModeBits.SetGroupId);
    }
}
