using System.Text.RegularExpressions;

namespace StorageLab.Traces.Strace;

/// <summary>
/// A line of strace's output, split into its pid, its time and the rest. The pid or the time is empty if the line has
/// none.
/// </summary>
internal readonly partial record struct StraceLine(string Pid, string Time, string Text)
{
    /// <summary>Whether the time is a time of day, as with -t and -tt, and not a number of seconds.</summary>
    public bool HasTimeOfDay => Time.Contains(':', StringComparison.Ordinal);

    /// <summary>Whether the line tells of a process's end.</summary>
    public bool IsExit => Text.StartsWith("+++ ", StringComparison.Ordinal);

    /// <summary>
    /// Whether the line is an exit, a signal, a message or a summary of strace's, or a call that it left by detaching.
    /// </summary>
    public bool HoldsNoCall => NotACall().IsMatch(Text) || Text.EndsWith("<detached ...>", StringComparison.Ordinal);

    public static StraceLine Parse(string line)
    {
        var groups = Parts().Match(line).Groups;
        return new StraceLine(groups["pid"].Value, groups["time"].Value, groups["rest"].Value);
    }

    [GeneratedRegex(
        @"^\s*(\[pid\s+(?<pid>[0-9]{1,9})(<[^>]*>)?\]\s*|(?<pid>[0-9]{1,9})(<[^>]*>)?\s+)?"
            + @"((?<time>[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?|[0-9]+\.[0-9]+)\s+)?"
            + @"(?<rest>.*)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();

    [GeneratedRegex(@"^(\+\+\+ |--- |strace: |\[ Process |% time|------|[|>] |\* |[0-9.]+ +[0-9.]+ .*[a-z_0-9]$)")]
    private static partial Regex NotACall();
}
