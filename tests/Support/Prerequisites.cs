using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace StorageLab.Testing;

/// <summary>Things outside the checkout that some tests need. Without one, a test skips; under .ci/run it fails.</summary>
internal static class Prerequisites
{
    public static string Checkout { get; } = FindCheckout(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>A file of the public traces and measurements, which are kept beside the checkout.</summary>
    public static string SharedData(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "data", name));
        Need(File.Exists(path), $"the reference data ../shared/data/{name}");
        return path;
    }

    /// <summary>The first of these programs that is on the PATH.</summary>
    public static string Program(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Append("/usr/sbin");
        var path = names
            .SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Need(path is not null, $"the program {names[0]} on the PATH");
        return path;
    }

    /// <summary>Runs a program that must succeed, and returns what it printed.</summary>
    public static string Run(string program, IEnumerable<string> arguments, string? folder = null)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = folder,
            }
        )!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} failed: {error.Result}{output}");
        return output;
    }

    /// <summary>A Python that can import the module. The system's comes first, since Debian's packages serve it alone.</summary>
    public static string PythonWith(string module)
    {
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Program("python3");
        Need(
            Run(python, ["-c", $"import importlib.util as u; print(u.find_spec('{module}') is not None)"]).Trim()
                == "True",
            $"Python's {module}"
        );
        return python;
    }

    public static void Need([DoesNotReturnIf(false)] bool isPresent, string what)
    {
        Assert.True(
            isPresent || Environment.GetEnvironmentVariable("STORAGELAB_TESTS_MUST_RUN") != "1",
            $"This test needs {what}."
        );
        Assert.SkipUnless(isPresent, $"This test needs {what}.");
    }

    private static string FindCheckout(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "StorageLab.sln")) ? folder.FullName : FindCheckout(folder.Parent!);
}
