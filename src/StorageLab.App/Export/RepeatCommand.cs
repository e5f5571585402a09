using System.Text.RegularExpressions;
using StorageLab.App.Components.Common;
using StorageLab.Runs.Model;

namespace StorageLab.App.Export;

/// <summary>The command that repeats a run in a POSIX shell, in a folder that holds its datasets under their names.</summary>
internal static partial class RepeatCommand
{
    public static string Of(Run run)
    {
        // Two datasets of one name cannot lie in one folder, so the parameter's name tells them apart.
        string Place(RunInput input) =>
            input.DatasetId != input.Sha256 ? input.DatasetId
            : run.Inputs.Exists(other => other.Name == input.Name && other.Sha256 != input.Sha256)
                ? $"./{input.Parameter}/{input.Name}"
            : $"./{input.Name}";
        var settings = RunParameters
            .Of(run, null)
            .SelectMany(parameter =>
                new[] { "--set", $"{parameter.Name}={(parameter.Input is { } input ? Place(input) : parameter.Text)}" }
            );
        return string.Join(' ', settings.Prepend(run.Experiment).Select(Quote).Prepend("storagelab run"));
    }

    private static string Quote(string word) =>
        Harmless().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"^[A-Za-z0-9_./=+-]+\z")]
    private static partial Regex Harmless();
}
