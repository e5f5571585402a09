using System.Text;

namespace StorageLab.DosFs;

public enum NodeKind
{
    File,
    Directory,
    Link,
    CharacterDevice,
    BlockDevice,
    Pipe,
    Socket,
}

/// <param name="Kind">What it is.</param>
/// <param name="Permissions">The twelve bits of chmod, with setuid, setgid and sticky.</param>
/// <param name="Owner">A user id.</param>
/// <param name="Group">A group id.</param>
public readonly record struct UnixAttributes(NodeKind Kind, int Permissions, uint Owner = 0, uint Group = 0)
{
    public const int AllPermissions = 0xFFF;
    public const int WriteBits = 0b010_010_010;

    private static readonly int[] TypeBits = [0x8000, 0x4000, 0xA000, 0x2000, 0x6000, 0x1000, 0xC000];

    /// <summary>As in st_mode.</summary>
    public int Mode => TypeBits[(int)Kind] | Permissions;

    /// <summary>An unknown type is a file.</summary>
    public static UnixAttributes FromMode(int mode, uint owner, uint group) =>
        new((NodeKind)Math.Max(0, Array.IndexOf(TypeBits, mode & 0xF000)), mode & AllPermissions, owner, group);

    /// <summary>As ls shows it, such as drwxr-xr-x.</summary>
    public string ToLetters()
    {
        var letters = $"{"-dlcbps"[(int)Kind]}rwxrwxrwx".ToCharArray();
        for (var bit = 0; bit < 9; bit++)
        {
            var isSet = (Permissions >> bit & 1) != 0;
            var isSpecial = bit % 3 == 0 && (Permissions >> (9 + (bit / 3)) & 1) != 0;
            letters[9 - bit] =
                isSpecial ? (bit == 0 ? "Tt" : "Ss")[isSet ? 1 : 0]
                : isSet ? letters[9 - bit]
                : '-';
        }

        return new string(letters);
    }
}

/// <summary>A file, directory, link or device of a FAT or ISO 9660 volume. Anything that reads the volume may throw a <see cref="VolumeException"/>. It is not safe for several threads.</summary>
public abstract partial class Node
{
    public const int MaxLinkBytes = 4095;

    /// <summary>The deepest that a tree may go. A path has at most 4,096 bytes, and each level takes two.</summary>
    public const int MaxDepth = 2048;

    public const long RootNumber = 1;

    /// <summary>One component of a path: never empty but for the root, never . or .., and without a slash or a zero.</summary>
    public string Name { get; internal set; } = "";

    /// <summary>Null for the root, and for what has been removed.</summary>
    public Node? Parent { get; internal set; }

    /// <summary>The inode number, which is also its file handle.</summary>
    public long Number { get; internal set; }

    public long Size { get; internal set; }

    public DateTime ModifiedUtc { get; internal set; }

    public abstract UnixAttributes Attributes { get; }

    /// <summary>False where owner and mode come from the mount and not from the volume.</summary>
    public abstract bool HasOwnAttributes { get; }

    public NodeKind Kind => Attributes.Kind;

    public string Path =>
        Parent is null ? $"/{Name}" : string.Concat(Lineage.SkipLast(1).Reverse().Select(node => $"/{node.Name}"));

    /// <summary>A directory's, in the volume's order.</summary>
    public abstract IReadOnlyList<Node> Children { get; }

    /// <summary>A device's major and minor number.</summary>
    public abstract (uint Major, uint Minor) Device { get; }

    /// <summary>Where it lies in the volume, in its own order, in whole units of allocation.</summary>
    public abstract IEnumerable<(long Offset, long Bytes)> Extents { get; }

    public virtual string LinkTarget
    {
        get
        {
            var target = new byte[Math.Min(Size, MaxLinkBytes)];
            return Read(0, target) == Size && Size > 0 && !target.Contains((byte)0)
                ? Encoding.UTF8.GetString(target)
                : throw VolumeException.At(this, Refusal.Damaged, "is a link with a damaged target");
        }
    }

    /// <summary>Itself, its parent, and so on up.</summary>
    internal IEnumerable<Node> Lineage
    {
        get
        {
            for (var node = this; node is not null; node = node.Parent)
            {
                yield return node;
            }
        }
    }

    /// <summary>A directory's child of this name in any letter case, where the volume ignores case; null if there is none.</summary>
    public abstract Node? Find(string name);

    /// <summary>Returns the bytes read, which are fewer only at the end.</summary>
    public abstract int Read(long offset, Span<byte> buffer);

    /// <summary>Links are not followed. Null if there is no such path below this directory.</summary>
    public Node? FindPath(string path) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate((Node?)this, (node, name) => node?.Kind != NodeKind.Directory ? null
                : name == "." ? node
                : name == ".." ? node.Parent ?? node
                : node.Find(name));

    public Node GetPath(string path) =>
        FindPath(path)
        ?? throw new VolumeException(Refusal.NotFound, $"The image has no {Core.InputException.Quote(path)}.");

    /// <summary>Itself and all below it, each directory before what it holds. With <paramref name="onDamage"/>, a directory that cannot be read is passed over.</summary>
    public IEnumerable<Node> Walk(Action<VolumeException>? onDamage = null)
    {
        var left = new Stack<Node>([this]);
        while (left.TryPop(out var node))
        {
            yield return node;
            try
            {
                foreach (var child in node.Kind == NodeKind.Directory ? node.Children.Reverse() : [])
                {
                    left.Push(child);
                }
            }
            catch (VolumeException damage) when (onDamage is not null)
            {
                onDamage(damage);
            }
        }
    }

    /// <summary>Reads every directory below that can be read.</summary>
    internal void LoadAll() => _ = Walk(onDamage: _ => { }).Last();

    internal static bool IsSafeName(string name) =>
        name is not ("" or "." or "..") && !name.AsSpan().ContainsAny('/', '\0');
}

/// <summary>A mounted FAT or ISO 9660 file system.</summary>
public interface IVolume
{
    Node Root { get; }

    /// <summary>Such as FAT16, or ISO 9660 with Rock Ridge.</summary>
    string Format { get; }

    string Label { get; }

    /// <summary>The size of a cluster or block.</summary>
    int UnitBytes { get; }

    long Bytes { get; }

    long FreeBytes { get; }

    /// <summary>The node of an inode number, from this mount or an earlier one; null if it is gone.</summary>
    Node? Resolve(long number);
}
