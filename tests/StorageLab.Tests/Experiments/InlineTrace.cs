namespace StorageLab.Tests.Experiments;

/// <summary>Builds the setting that gives an experiment a trace's content in place of a path.</summary>
internal static class InlineTrace
{
    public static string FromLines(string header, params IEnumerable<string> lines) =>
        $"trace={header}\n{string.Join('\n', lines)}";

    /// <summary>The trace has one request at each of these times, and no other column.</summary>
    public static string FromTimes(IEnumerable<int> seconds) => FromLines("time", seconds.Select(time => $"{time}"));
}
