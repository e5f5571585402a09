using StorageLab.Core;

namespace StorageLab.FileSystems.Groups;

/// <summary>The tree of directories. A look-up reads the one block that holds its entry, as if a name cache had told it which.</summary>
internal sealed class Names
{
    private const int MaxDepth = 1000;

    private readonly Volume volume;
    private readonly BlockMapper mapper;
    private int serial;

    public Names(Volume volume, BlockMapper mapper)
    {
        this.volume = volume;
        this.mapper = mapper;
        Root = NewInode(0, isDirectory: true, process: 0);
    }

    public Inode Root { get; }

    /// <summary>Every file and directory with its path, each directory before what it holds.</summary>
    public static IEnumerable<(string Path, Inode Inode)> Walk(Inode top)
    {
        var left = new Stack<(string Path, Inode Inode)>([("", top)]);
        while (left.TryPop(out var next))
        {
            yield return next;
            foreach (var (name, entry) in Enumerable.Reverse(next.Inode.Listing?.Entries ?? []))
            {
                left.Push(($"{next.Path}/{name}", entry.Inode));
            }
        }
    }

    public Inode? Find(string path) =>
        Parent(path, null) is var (parent, name) && parent is not null
            ? name.Length == 0
                ? parent
                : Child(parent, name)
            : null;

    /// <summary>Makes it if need be, with the directories above it.</summary>
    public Inode FindOrMake(string path, bool isDirectory, int process) =>
        Parent(path, process) is var (parent, name) && name.Length == 0
            ? parent!
            : Child(parent!, name) ?? Make(parent!, name, isDirectory, process);

    public void Remove(string path)
    {
        if (Parent(path, null) is ({ } parent, var name) && Child(parent, name) is { } top)
        {
            Unlink(parent, name);
            foreach (var (_, inode) in Walk(top))
            {
                mapper.FreeFrom(inode, 0);
                volume.ChangeInode(inode, isOrdered: true);
                volume.Space.MarkInode(inode.Number, inode.Listing is not null, isUsed: false);
                volume.ChangeBitmap(inode.Group, ofInodes: true);
            }
        }
    }

    /// <summary>A move onto itself, into itself, or over a directory above it does nothing.</summary>
    public void Rename(string path, string target, int process)
    {
        static string Plain(string path) =>
            $"/{string.Join('/', path.Split('/', StringSplitOptions.RemoveEmptyEntries))}/".Replace(
                "//",
                "/",
                StringComparison.Ordinal
            );
        if (
            !Plain(target).StartsWith(Plain(path), StringComparison.Ordinal)
            && !Plain(path).StartsWith(Plain(target), StringComparison.Ordinal)
            && Parent(path, null) is ({ } parent, var name)
            && Child(parent, name) is { } inode
        )
        {
            Remove(target);
            var (newParent, newName) = Parent(target, process);
            Link(newParent!, newName, inode);
            Unlink(parent, name);
        }
    }

    // With a process, missing directories are made for it. A trace may use a name as a file and later as a directory; the file then gives way.
    private (Inode? Parent, string Name) Parent(string path, int? process)
    {
        var names = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var parent =
            names.Length <= MaxDepth
                ? Root
                : throw new InputException(
                    $"The path {InputException.Quote(path)} is more than {MaxDepth} directories deep."
                );
        for (var depth = 0; depth < names.Length - 1; depth++)
        {
            var child = Child(parent, names[depth]);
            if (child?.Listing is null)
            {
                if (process is null)
                {
                    return (null, "");
                }

                if (child is not null)
                {
                    Remove(string.Join('/', names[..(depth + 1)]));
                }

                child = Make(parent, names[depth], isDirectory: true, process.Value);
            }

            parent = child;
        }

        return (parent, names.LastOrDefault(""));
    }

    private Inode? Child(Inode parent, string name)
    {
        var isFound = parent.Listing!.Entries.TryGetValue(name, out var entry);
        volume.ReadMetadata(mapper.Find(parent, entry.Block));
        volume.ReadMetadata(volume.Layout.InodeAddress((isFound ? entry.Inode : parent).Number));
        return entry.Inode;
    }

    private Inode Make(Inode parent, string name, bool isDirectory, int process)
    {
        var group = isDirectory
            ? volume.Policy.DirectoryGroup(volume.Space, parent == Root ? null : parent)
            : volume.Policy.FileGroup(volume.Space, parent);
        var inode =
            group >= 0
                ? NewInode(group, isDirectory, process)
                : throw new InputException(
                    "The workload has more files than the file system has inodes. Make it smaller, or the file system larger."
                );
        Link(parent, name, inode);
        return inode;
    }

    private Inode NewInode(int group, bool isDirectory, int process)
    {
        var inode = new Inode(++serial, volume.Space.TakeInode(group, isDirectory), group)
        {
            Listing = isDirectory ? new Listing() : null,
            Process = process,
        };
        volume.ChangeBitmap(group, ofInodes: true);
        volume.ChangeInode(inode, isOrdered: true);
        if (isDirectory)
        {
            ChangeBlock(inode, 0);
        }

        return inode;
    }

    private void Link(Inode parent, string name, Inode inode) =>
        ChangeBlock(parent, parent.Listing!.Add(name, inode, volume.Layout.BlockBytes));

    private void Unlink(Inode parent, string name) => ChangeBlock(parent, parent.Listing!.Remove(name));

    private void ChangeBlock(Inode directory, int block)
    {
        var isNew = mapper.Find(directory, block) == Inode.Hole;
        volume.ChangeMetadata(
            isNew ? mapper.Allocate(directory, block, volume.Layout.FragmentsPerBlock) : directory.Blocks[block],
            isNew,
            isOrdered: true
        );
        directory.Bytes = Math.Max(directory.Bytes, (block + 1L) * volume.Layout.BlockBytes);
        volume.ChangeInode(directory);
    }
}
