using System.Reflection;

namespace StorageLab.Runs;

/// <summary>The version of StorageLab that runs, workers and previews record.</summary>
public static class ProductVersion
{
    private const int CommitDigits = 10;

    /// <summary>The release and, in a build from a checkout, the commit, as in 0.1.0+1a2b3c4d5e.</summary>
    public static string Current { get; } = Read();

    private static string Read()
    {
        var attribute = typeof(ProductVersion).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        var parts = attribute.InformationalVersion.Split('+');
        if (parts is not [var release, var commit])
        {
            return parts[0];
        }

        var shortCommit = commit[..Math.Min(CommitDigits, commit.Length)];
        return $"{release}+{shortCommit}";
    }
}
