using StorageLab.Core;

namespace StorageLab.App.Cli;

/// <summary>Reads the NAME=VALUE pairs that --set takes.</summary>
internal static class Assignments
{
    /// <exception cref="InputException">An assignment has no name or no equals sign.</exception>
    public static Dictionary<string, string> Parse(string[] assignments)
    {
        var values = new Dictionary<string, string>();
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [{ Length: > 0 } name, var value])
            {
                throw new InputException($"--set takes NAME=VALUE, not {InputException.Quote(assignment)}.");
            }

            // As with most programs' options, the last one wins, so a script can append to a common list.
            values[name.Trim()] = value;
        }

        return values;
    }

    /// <summary>Returns the first name that is assigned more than once, or null if there is none.</summary>
    public static string? FindRepeatedName(string[] assignments)
    {
        var names = assignments.Select(assignment => assignment.Split('=')[0].Trim());
        foreach (var (name, count) in names.CountBy(name => name))
        {
            if (count > 1)
            {
                return name;
            }
        }

        return null;
    }
}
