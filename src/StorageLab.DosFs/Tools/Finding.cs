using StorageLab.Core;

namespace StorageLab.DosFs.Tools;

/// <summary>How serious a fault is. To preen a volume is to make the repairs that need no guessing.</summary>
public enum Severity
{
    /// <summary>Writing to the volume does no further harm.</summary>
    Untidy,

    /// <summary>A crash can leave such a fault, and preening repairs it.</summary>
    Damage,

    /// <summary>The repair has to guess, as for loops and merged chains, so preening leaves the fault.</summary>
    Grave,

    /// <summary>The fault cannot be repaired.</summary>
    Fatal,
}

/// <summary>A fault that the <see cref="Checker"/> has found.</summary>
/// <param name="Path">The file or directory that has the fault. It is empty for a fault of the whole volume.</param>
/// <param name="Repair">What a repair does about it.</param>
public sealed record Finding(Severity Severity, string Path, string Problem, string Repair)
{
    public override string ToString() => Path.Length == 0 ? Problem : $"{InputException.Quote(Path)}: {Problem}";
}

internal static class FindingLists
{
    public static void Report(
        this List<Finding> findings,
        Severity severity,
        string path,
        string problem,
        string repair
    ) => findings.Add(new Finding(severity, path, problem, repair));
}
