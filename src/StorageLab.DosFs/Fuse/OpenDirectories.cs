using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Fuse;

/// <summary>An entry of a directory's listing, with the offset at which a reader goes on after it.</summary>
internal readonly record struct ListedEntry(string Name, Node Node, long Offset);

/// <summary>Keeps a listing for each open directory, since the kernel reads one in several requests.</summary>
/// <remarks>
/// An entry's offset comes from its place in the directory, and not from its index in the listing. So a reader that
/// opens the directory again, as an NFS server does, misses nothing after a removal.
/// </remarks>
internal sealed class OpenDirectories
{
    // Offsets 1 and 2 belong to "." and "..".
    private const long FirstChildOffset = 3;

    private readonly Dictionary<long, List<ListedEntry>> listings = [];
    private long lastHandle;

    /// <summary>Returns a new handle.</summary>
    public long Open()
    {
        lastHandle++;
        return lastHandle;
    }

    /// <summary>Returns the entries after an offset. Reading from the start lists the directory anew.</summary>
    public IEnumerable<ListedEntry> Read(long handle, Node directory, long offset)
    {
        if (offset == 0 || !listings.TryGetValue(handle, out var listing))
        {
            listing = BuildListing(directory);
            listings[handle] = listing;
        }

        return listing.Where(entry => entry.Offset > offset);
    }

    public void Close(long handle) => listings.Remove(handle);

    private static List<ListedEntry> BuildListing(Node directory)
    {
        List<ListedEntry> listing = [new(".", directory, 1), new("..", directory.Parent ?? directory, 2)];
        foreach (var (index, child) in directory.Children.Index())
        {
            var place = child is FatNode fat ? fat.Entry.Slot : index;
            listing.Add(new ListedEntry(child.Name, child, FirstChildOffset + place));
        }

        return listing;
    }
}
