using StorageLab.Core;

namespace StorageLab.FileSystems.Groups;

/// <summary>
/// Finds, creates, removes and renames files and directories. A look-up reads only the directory block that holds its
/// entry, as if a name cache had told it which.
/// </summary>
internal sealed class DirectoryTree
{
    private const int MaxDepth = 1000;

    private readonly Volume volume;
    private readonly BlockMapper mapper;
    private int lastSerial;

    public DirectoryTree(Volume volume, BlockMapper mapper)
    {
        this.volume = volume;
        this.mapper = mapper;
        Root = CreateInode(group: 0, isDirectory: true, process: 0);
    }

    public Inode Root { get; }

    /// <summary>Returns the inode at this path, or null if there is none.</summary>
    public Inode? Find(string path)
    {
        var names = SplitChecked(path);
        if (names.Length == 0)
        {
            return Root;
        }

        var parent = FindParent(names);
        return parent is null ? null : FindChild(parent, names[^1]);
    }

    /// <summary>Returns the inode at a path that exists, without reading anything from the cache or the disk.</summary>
    public Inode Peek(string path)
    {
        var inode = Root;
        foreach (var name in Split(path))
        {
            inode = inode.Listing!.Entries[name].Inode;
        }

        return inode;
    }

    /// <summary>Returns the inode at this path. It is created if it is missing, as are the directories above.</summary>
    public Inode FindOrCreate(string path, bool isDirectory, int process)
    {
        var names = SplitChecked(path);
        if (names.Length == 0)
        {
            return Root;
        }

        var parent = FindOrCreateParent(names, process);
        return FindChild(parent, names[^1]) ?? Create(parent, names[^1], isDirectory, process);
    }

    /// <summary>Removes a file, or a directory with all that it holds.</summary>
    public void Remove(string path)
    {
        if (FindLink(path) is not { } link)
        {
            return;
        }

        Unlink(link.Parent, link.Name);
        foreach (var (_, inode) in link.Inode.Walk())
        {
            mapper.FreeFrom(inode, 0);
            volume.ChangeInode(inode, isOrdered: true);
            volume.Space.FreeInode(inode);
            volume.ChangeInodeBitmap(inode.Group);
        }
    }

    /// <summary>
    /// Moves a file or a directory, and removes what was at the target. A move onto itself, into itself, or over a
    /// directory above it does nothing.
    /// </summary>
    public void Rename(string path, string target, int process)
    {
        if (IsOneWithinOther(path, target))
        {
            return;
        }

        if (FindLink(path) is not { } source)
        {
            return;
        }

        Remove(target);
        var targetNames = SplitChecked(target);
        var targetParent = FindOrCreateParent(targetNames, process);
        Link(targetParent, targetNames[^1], source.Inode);
        Unlink(source.Parent, source.Name);
    }

    private static string[] Split(string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    private static string[] SplitChecked(string path)
    {
        var names = Split(path);
        if (names.Length > MaxDepth)
        {
            throw new InputException(
                $"The path {InputException.Quote(path)} is more than {MaxDepth} directories deep."
            );
        }

        return names;
    }

    private static bool IsOneWithinOther(string path, string otherPath) =>
        Split(path).Zip(Split(otherPath)).All(names => names.First == names.Second);

    /// <summary>Returns the directory entry for this path, or null if there is none. The root has none.</summary>
    private NamedLink? FindLink(string path)
    {
        var names = SplitChecked(path);
        if (FindParent(names) is not { } parent)
        {
            return null;
        }

        var name = names.LastOrDefault("");
        return FindChild(parent, name) is { } inode ? new NamedLink(parent, name, inode) : null;
    }

    /// <summary>Follows all names but the last. Returns null if one of them is not a directory.</summary>
    private Inode? FindParent(string[] names)
    {
        var parent = Root;
        for (var depth = 0; depth < names.Length - 1; depth++)
        {
            if (FindChild(parent, names[depth]) is not { IsDirectory: true } child)
            {
                return null;
            }

            parent = child;
        }

        return parent;
    }

    /// <summary>Follows all names but the last, and creates the directories that are missing.</summary>
    private Inode FindOrCreateParent(string[] names, int process)
    {
        var parent = Root;
        for (var depth = 0; depth < names.Length - 1; depth++)
        {
            var child = FindChild(parent, names[depth]);

            // A trace may use a name as a file and later as a directory. The file then gives way.
            if (child is { IsDirectory: false })
            {
                Remove(string.Join('/', names[..(depth + 1)]));
                child = null;
            }

            parent = child ?? Create(parent, names[depth], isDirectory: true, process);
        }

        return parent;
    }

    /// <summary>
    /// Reads the block that holds the entry, and the entry's inode. For a name that is missing, it reads the
    /// directory's first block and the directory's own inode instead, and returns null.
    /// </summary>
    private Inode? FindChild(Inode parent, string name)
    {
        var isFound = parent.Listing!.Entries.TryGetValue(name, out var entry);
        var (inodeToRead, blockToRead) = isFound ? entry : (parent, 0);
        volume.ReadMetadata(mapper.LookUp(parent, blockToRead));
        volume.ReadMetadata(volume.Layout.InodeAddress(inodeToRead.Number));
        return isFound ? entry.Inode : null;
    }

    private Inode Create(Inode parent, string name, bool isDirectory, int process)
    {
        var parentUnlessRoot = parent == Root ? null : parent;
        var group = isDirectory
            ? volume.Policy.ChooseDirectoryGroup(volume.Space, parentUnlessRoot)
            : volume.Policy.ChooseFileGroup(volume.Space, parent);
        if (group == GroupSearch.None)
        {
            throw new InputException(
                "The workload has more files than the file system has inodes. "
                    + "Make it smaller, or the file system larger."
            );
        }

        var inode = CreateInode(group, isDirectory, process);
        Link(parent, name, inode);
        return inode;
    }

    private Inode CreateInode(int group, bool isDirectory, int process)
    {
        lastSerial++;
        var number = volume.Space.TakeInode(group, isDirectory);
        var inode = new Inode(lastSerial, number, group)
        {
            Listing = isDirectory ? new Listing() : null,
            Process = process,
        };
        volume.ChangeInodeBitmap(group);
        volume.ChangeInode(inode, isOrdered: true);
        if (isDirectory)
        {
            ChangeBlock(inode, 0);
        }

        return inode;
    }

    private void Link(Inode parent, string name, Inode inode)
    {
        var block = parent.Listing!.Add(name, inode, volume.Layout.BlockBytes);
        ChangeBlock(parent, block);
    }

    private void Unlink(Inode parent, string name)
    {
        var block = parent.Listing!.Remove(name);
        ChangeBlock(parent, block);
    }

    private void ChangeBlock(Inode directory, int block)
    {
        var isNew = mapper.LookUp(directory, block) == Inode.Hole;
        if (isNew)
        {
            mapper.Allocate(directory, block, volume.Layout.FragmentsPerBlock);
        }

        volume.ChangeMetadata(directory.Addresses[block], isNew, isOrdered: true);
        directory.Bytes = Math.Max(directory.Bytes, (block + 1L) * volume.Layout.BlockBytes);
        volume.ChangeInode(directory);
    }

    private readonly record struct NamedLink(Inode Parent, string Name, Inode Inode);
}
