using System.CommandLine;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Runs.Backups;

namespace StorageLab.App.Cli;

/// <summary>The input and output that the commands backup, restore and copy-to-postgres share.</summary>
internal static class BackupSupport
{
    public static Option<bool> CreateReplaceOption() =>
        new("--replace") { Description = "Go on though the installation is in use. A copy of its database is kept." };

    /// <exception cref="InputException">The path is empty.</exception>
    public static string ReadPath(ParseResult parsed, Argument<string> argument)
    {
        var path = parsed.GetRequiredValue(argument);
        if (string.IsNullOrEmpty(path))
        {
            throw new InputException($"{argument.Name} is empty.");
        }

        return path;
    }

    /// <summary>Prints the outcome after a verb such as "Restored", and returns the exit code.</summary>
    public static int Report(string verb, BackupOutcome outcome)
    {
        var undoHint = outcome.Replaced is null ? "" : $" To undo it, restore {outcome.Replaced}";
        Console.WriteLine($"{verb} {NumberText.Count(outcome.Runs, "run")}.{undoHint}");
        foreach (var missing in outcome.Missing)
        {
            Terminal.Warn($"The content of {missing} was missing.");
        }

        return outcome.Missing.Count == 0 ? ExitCode.Success : ExitCode.FaultFound;
    }
}
