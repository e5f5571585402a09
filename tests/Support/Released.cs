namespace StorageLab.Testing;

/// <summary>
/// The names that users' scripts rely on. tests/Released has a folder for each release, whose files never change.
/// </summary>
internal static class Released
{
    /// <summary>Returns the lines of one file in every release's folder, without the comments.</summary>
    public static List<string> ReadLines(string fileName)
    {
        var folder = Path.Combine(Prerequisites.Checkout, "tests", "Released");
        var files = Directory.GetFiles(folder, fileName, SearchOption.AllDirectories);
        var lines = files.SelectMany(File.ReadLines).Where(line => !line.StartsWith('#')).ToList();
        Assert.NotEmpty(lines);
        return lines;
    }

    /// <summary>Fails if a released line is not among the current ones. Further current lines are welcome.</summary>
    public static void AssertKept(IEnumerable<string> released, IEnumerable<string> current)
    {
        var lost = released.Except(current).ToList();
        Assert.True(lost.Count == 0, $"These were released, and are gone:\n{string.Join('\n', lost)}");
    }
}
