using System.IO.Enumeration;
using StorageLab.Core;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Host;

/// <summary>Copies the host's files into a volume, with their modes, owners, times and links. A file of the same name is replaced; directories are merged.</summary>
public sealed class Importer(FatVolume volume)
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly byte[] buffer = new byte[1 << 18];
    private readonly HashSet<long> linked = [];

    /// <summary>The owner and group to store in place of each file's own.</summary>
    public (uint Owner, uint Group)? Ids { get; init; }

    /// <summary>The image's own file, which cannot go into itself.</summary>
    public string? ImagePath { get; init; }

    /// <summary>The files whose times FAT cannot hold, and which got the nearest that it can.</summary>
    public int MovedTimes { get; private set; }

    /// <summary>The files that were hard links to one copied before, and are now copies of their own.</summary>
    public int SplitLinks { get; private set; }

    /// <summary>A folder's contents go into the destination. A file goes into it if that is a directory or ends in a slash, and else becomes it. A link is followed only where it is the source itself.</summary>
    /// <exception cref="InputException">Something cannot be read or stored. What was copied before it is in the volume, unsynced.</exception>
    public void Put(string source, string destination)
    {
        var it = Guarded(source, () => HostFiles.Describe(source, followsLinks: true));
        if (it.Attributes.Kind is not (NodeKind.File or NodeKind.Directory))
        {
            throw new InputException(
                $"{InputException.Quote(source)} is neither a file nor a folder. A pipe or a device is not read; one within a folder is stored as a node."
            );
        }

        var made = WithIds(it.Attributes with { Kind = NodeKind.Directory, Permissions = 0b111_101_101 });
        var slash = destination.LastIndexOf('/') + 1;
        if (it.Attributes.Kind == NodeKind.Directory)
        {
            var isNew = volume.Root.FindPath(destination) is null;
            PutContents(source, volume.CreateDirectories(destination, made), isNew ? it : null);
        }
        else if (slash == destination.Length || volume.Root.FindPath(destination)?.Kind == NodeKind.Directory)
        {
            Put(source, it, volume.CreateDirectories(destination, made), Path.GetFileName(source));
        }
        else
        {
            Put(source, it, volume.CreateDirectories(destination[..slash], made), destination[slash..]);
        }
    }

    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{InputException.Quote(path)} cannot be read: {(path.Contains('\uFFFD', StringComparison.Ordinal) ? "its name is not UTF-8" : cause.Message.TrimEnd('.'))}.",
                cause
            );
        }
    }

    private UnixAttributes WithIds(UnixAttributes attributes) =>
        Ids is var (owner, group) ? attributes with { Owner = owner, Group = group } : attributes;

    // The directory's time is set last, since every new entry changes it.
    private void PutContents(string folder, Node directory, HostFile? source)
    {
        var names = Guarded(folder, () =>
            new FileSystemEnumerable<string>(folder, (ref entry) => entry.FileName.ToString(), Everything).ToList()
        );
        names.Sort(StringComparer.Ordinal);
        foreach (var name in names)
        {
            var path = Path.Join(folder, name);
            Put(path, Guarded(path, () => HostFiles.Describe(path)), directory, name);
        }

        if (source is { } it)
        {
            if (volume.Options.WritesExtensions)
            {
                volume.SetAttributes(directory, WithIds(it.Attributes));
            }

            volume.SetModified(directory, it.ModifiedUtc);
        }
    }

    private void Put(string path, HostFile it, Node directory, string name)
    {
        if (it.Bytes >= volume.Bytes && HostFiles.IsSame(path, it, ImagePath))
        {
            throw new InputException(
                $"{InputException.Quote(path)} is the image itself. Keep it outside the folder that is copied."
            );
        }

        // A name that differs only in case is not replaced: creating it fails, and says why.
        var attributes = WithIds(it.Attributes);
        var old = directory.Find(name) is { } found && found.Name == name ? found : null;
        if (old is not null && old.Kind == NodeKind.Directory != (attributes.Kind == NodeKind.Directory))
        {
            throw VolumeException.At(
                old,
                Refusal.Exists,
                $"is {(old.Kind == NodeKind.Directory ? "a" : "no")} directory in the image, so {InputException.Quote(path)} cannot replace it"
            );
        }

        if (attributes.Kind == NodeKind.Directory)
        {
            PutContents(path, old ?? volume.Create(directory, name, attributes), it);
            return;
        }

        if (old is not null)
        {
            volume.Remove(old);
        }

        SplitLinks += it.Links > 1 && !linked.Add(it.Inode) ? 1 : 0;
        var node = attributes.Kind switch
        {
            NodeKind.Link => volume.CreateLink(
                directory,
                name,
                Guarded(path, () => new FileInfo(path).LinkTarget!),
                attributes.Owner,
                attributes.Group
            ),
            NodeKind.CharacterDevice or NodeKind.BlockDevice => volume.CreateDevice(
                directory,
                name,
                attributes,
                it.Device.Major,
                it.Device.Minor
            ),
            _ => volume.Create(directory, name, attributes),
        };
        if (attributes.Kind == NodeKind.File)
        {
            Copy(
                path,
                it.Bytes,
                it.Bytes <= FatVolume.MaxFileBytes
                    ? node
                    : throw new InputException(
                        $"{InputException.Quote(path)} has 4 GiB or more, and a FAT file has less."
                    )
            );
        }

        volume.SetModified(node, it.ModifiedUtc);
        MovedTimes += it.ModifiedUtc.Year is < 1980 or > 2107 ? 1 : 0;
    }

    // A short read that ends at the size which the file had is its end, and saves asking again.
    private void Copy(string path, long bytes, Node file)
    {
        using var source = Guarded(path, () => new HostHandle(path, writes: false));
        for (var read = buffer.Length; read == buffer.Length || (read > 0 && file.Size != bytes); )
        {
            read = Guarded(path, () => source.Read(file.Size, buffer));
            volume.Write(file, file.Size, buffer.AsSpan(0, read));
        }
    }
}
