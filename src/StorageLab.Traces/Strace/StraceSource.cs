using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Strace;

/// <summary>Reads strace's lines, and joins the two halves of a call that another process's line interrupted.</summary>
internal sealed class StraceSource : EventSource
{
    // This cannot occur in a line, so each line is one field.
    private const char NoDelimiter = '\n';

    private const string UnfinishedMark = "<unfinished ...>";
    private const string ResumedStart = "<... ";
    private const string ResumedEnd = " resumed>";

    private readonly TraceClock clock = new(TimeUnit.Second);
    private readonly DateStamps stamps = new(dayFirst: null);
    private readonly Dictionary<string, (long TimeNs, string Text)> unfinishedByPid = [];
    private readonly ProcessTable processes = new();
    private readonly FileActivityRecorder recorder;
    private readonly FileCallInterpreter interpreter;

    public StraceSource(ReadContext context, long firstLine, bool hasDurations)
        : base(context, NoDelimiter, firstLine)
    {
        recorder = new FileActivityRecorder(context, record => Emit(record));
        interpreter = new FileCallInterpreter(processes, recorder);
        Fields = TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.File;
        if (hasDurations)
        {
            Fields |= TraceFields.Response;
        }
    }

    public override TraceFields Fields { get; }

    protected override Outcome ReadEvent(Row row)
    {
        var line = StraceLine.Parse(row.Text(0));
        if (line.HoldsNoCall)
        {
            if (line.IsExit)
            {
                processes.Remove(line.Pid);
            }

            return Outcome.NoRecord;
        }

        if (!TryParseTime(line, out var timeNs))
        {
            return Unreadable("it does not start with a time");
        }

        if (line.Text.EndsWith(UnfinishedMark, StringComparison.Ordinal))
        {
            unfinishedByPid[line.Pid] = (timeNs, line.Text[..^UnfinishedMark.Length]);
            processes.BeginCall(line.Pid, line.Text);
            return Outcome.NoRecord;
        }

        return TextAfterResumedMark(line.Text) is { } rest
            ? ResumeCall(line.Pid, rest)
            : ApplyCall(line.Pid, timeNs, line.Text);
    }

    protected override void Finish() => recorder.LogOmissions();

    /// <summary>Returns the second half of an interrupted call, or null if the line resumes no call.</summary>
    private static string? TextAfterResumedMark(string text)
    {
        if (!text.StartsWith(ResumedStart, StringComparison.Ordinal))
        {
            return null;
        }

        var at = text.IndexOf(ResumedEnd, StringComparison.Ordinal);
        return at > 0 ? text[(at + ResumedEnd.Length)..] : null;
    }

    private bool TryParseTime(StraceLine line, out long timeNs)
    {
        timeNs = 0;
        ExactNumber seconds;
        var isTime = line.HasTimeOfDay
            ? stamps.TryParse(line.Time, out seconds)
            : ExactNumber.TryParse(line.Time, '.', out seconds);
        return isTime && clock.TryConvert(seconds, out timeNs);
    }

    private Outcome ResumeCall(string pid, string rest)
    {
        if (!unfinishedByPid.Remove(FindPidOfFirstHalf(pid), out var firstHalf))
        {
            return Outcome.NoRecord;
        }

        return ApplyCall(pid, firstHalf.TimeNs, firstHalf.Text + rest);
    }

    // On a terminal, the first process has no pid until there is a second, and none again once it is alone. So one half
    // of a call may have a pid that the other lacks.
    private string FindPidOfFirstHalf(string pid)
    {
        if (unfinishedByPid.ContainsKey(pid))
        {
            return pid;
        }

        return pid.Length == 0 ? unfinishedByPid.Keys.FirstOrDefault("") : "";
    }

    private Outcome ApplyCall(string pid, long timeNs, string text)
    {
        if (SystemCall.Parse(text) is not { } call)
        {
            return Unreadable("it is not a whole system call");
        }

        interpreter.Apply(pid, timeNs, call);
        return Outcome.NoRecord;
    }
}
