using System.Reflection;

namespace StorageLab.Runs;

public static class ProductVersion
{
    private const int CommitDigits = 10;

    /// <summary>The release and, when built from a checkout, the commit: 0.1.0+1a2b3c4d5e.</summary>
    public static string Current { get; } =
        typeof(ProductVersion)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+') switch
        {
            [var release, var commit] => $"{release}+{commit[..Math.Min(CommitDigits, commit.Length)]}",
            var parts => parts[0],
        };
}
