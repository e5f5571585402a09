namespace StorageLab.FileSystems.Groups;

/// <summary>The orders in which allocators go through the groups.</summary>
internal static class GroupSearch
{
    /// <summary>The result of a search in which no group is suitable.</summary>
    public const int None = -1;

    /// <summary>Lists every group once, starting with this one and wrapping round.</summary>
    public static IEnumerable<int> GroupsFrom(this GroupLayout layout, int start)
    {
        var groups = layout.Groups;
        return Enumerable.Range(start, groups).Select(group => group % groups);
    }

    /// <summary>Returns the first suitable group from this one on, or <see cref="None"/>.</summary>
    public static int FindGroup(this GroupLayout layout, int start, Func<int, bool> isSuitable) =>
        layout.GroupsFrom(start).FirstOrDefault(isSuitable, None);

    /// <summary>
    /// Tries this group, then others at doubling strides, and then every group in turn. Returns the first suitable one,
    /// or <see cref="None"/>.
    /// </summary>
    public static int FindGroupByRehash(this GroupLayout layout, int start, Func<int, bool> isSuitable)
    {
        var groups = layout.Groups;
        var group = start;
        for (var stride = 1; stride < 2 * groups; stride *= 2)
        {
            if (isSuitable(group))
            {
                return group;
            }

            group = (group + stride) % groups;
        }

        return layout.FindGroup(start, isSuitable);
    }
}
