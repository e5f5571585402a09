using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace StorageLab.Testing;

/// <summary>
/// Things outside the checkout that some tests need. A test that lacks one skips, with the reason. Under .ci/run, which
/// installs the programs, a missing program fails the test instead.
/// </summary>
internal static class Prerequisites
{
    private const string SystemPython = "/usr/bin/python3";

    public static string Checkout { get; } = FindCheckout();

    private static bool SkipsFail => Environment.GetEnvironmentVariable("STORAGELAB_TESTS_MUST_RUN") == "1";

    /// <summary>Returns the path of a public trace, drive or image. docs/public-data.md lists them.</summary>
    public static string SharedData(string name)
    {
        var path = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", "data", name));
        var hasFolder = Directory.Exists(Path.GetDirectoryName(path));
        SkipUnless(hasFolder, "the public data in ../shared/data; see docs/public-data.md");
        Need(File.Exists(path), $"../shared/data/{name}; see docs/public-data.md");
        return path;
    }

    /// <summary>Returns the path of the first of these programs that is on the PATH.</summary>
    public static string Program(params string[] names)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = [.. searchPath.Split(Path.PathSeparator), "/usr/sbin"];
        var candidates = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)));
        var path = candidates.FirstOrDefault(File.Exists);
        Need(path is not null, $"the program {names[0]} on the PATH");
        return path;
    }

    /// <summary>Runs a program that must succeed, and returns what it printed.</summary>
    public static string Run(string program, IEnumerable<string> arguments, string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} failed: {error.Result}{output}");
        return output;
    }

    /// <summary>Returns the path of a Python that can import the module.</summary>
    public static string PythonWith(string module)
    {
        // The system's Python comes first, since Debian's packages serve no other.
        var python = File.Exists(SystemPython) ? SystemPython : Program("python3");
        var probe = $"import importlib.util as util; print(util.find_spec('{module}') is not None)";
        var answer = Run(python, ["-c", probe]);
        Need(answer.Trim() == "True", $"Python's {module}");
        return python;
    }

    /// <summary>Skips the test for want of something that .ci/run provides, or fails it under .ci/run.</summary>
    public static void Need([DoesNotReturnIf(false)] bool isPresent, string what)
    {
        if (SkipsFail)
        {
            Assert.True(isPresent, $"This test needs {what}.");
        }

        SkipUnless(isPresent, what);
    }

    /// <summary>Skips the test for want of something that no script can install, such as the right to mount.</summary>
    public static void SkipUnless([DoesNotReturnIf(false)] bool isPresent, string what)
    {
        AssertTestHasCategory(what);
        Assert.SkipUnless(isPresent, $"This test needs {what}.");
    }

    // The quick tests promise to need nothing but the SDK, and this keeps a new test from breaking that promise.
    private static void AssertTestHasCategory(string what)
    {
        if (TestContext.Current.Test is { } test)
        {
            var hasCategory = test.Traits.ContainsKey(Category.Name);
            Assert.True(hasCategory, $"This test needs {what}, so give it a {nameof(Category)} trait.");
        }
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "StorageLab.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside a checkout.");
        }

        return folder.FullName;
    }
}
