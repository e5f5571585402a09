using System.Diagnostics;

namespace StorageLab.App.Tests.Harness;

/// <summary>Starts the built program as a user would.</summary>
internal static class Product
{
    // bin/CONFIGURATION/FRAMEWORK is the same under the app as under this project.
    public static string[] Command { get; } =
    [
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        Path.Combine(
            Prerequisites.Checkout,
            "src",
            "StorageLab.App",
            Path.GetRelativePath(
                Path.Combine(Prerequisites.Checkout, "tests", "StorageLab.App.Tests"),
                AppContext.BaseDirectory
            ),
            "storagelab.dll"
        ),
    ];

    public static Process Start(
        IEnumerable<string> arguments,
        string? workingFolder = null,
        Dictionary<string, string>? variables = null
    )
    {
        var start = new ProcessStartInfo(Command[0], arguments.Prepend(Command[1]))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = workingFolder ?? Path.GetTempPath(),

            // These processes end before it could pay to profile their code, or to compile again what is called under 1,024 times. The runtime reads hexadecimal.
            Environment = { ["DOTNET_TieredPGO"] = "0", ["DOTNET_TC_CallCountThreshold"] = "400" },
        };

        // A developer's own settings must not lead a test to their database or their provider.
        start
            .Environment.Keys.Where(name => name.StartsWith("STORAGELAB_", StringComparison.Ordinal))
            .ToList()
            .ForEach(name => start.Environment.Remove(name));
        variables?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        return Process.Start(start)!;
    }

    public static async Task<(int Exit, string Output, string Error)> RunAsync(
        IEnumerable<string> arguments,
        string? workingFolder = null
    )
    {
        using var process = Start(arguments, workingFolder);
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            await process.WaitForExitAsync().WaitAsync(Wait.Patience);
        }
        finally
        {
            process.Kill();
        }

        return (process.ExitCode, await output, await error);
    }
}
