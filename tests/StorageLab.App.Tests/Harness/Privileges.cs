using System.Diagnostics;
using System.Globalization;

namespace StorageLab.App.Tests.Harness;

/// <summary>
/// Skips a test that needs a right which this process lacks. Being root is no proof, since a container may withhold
/// the right from root too. No check runs the product, so a fault of the product cannot turn into a skip.
/// </summary>
internal static class Privileges
{
    private const string FuseDevice = "/dev/fuse";

    // The kernel's sets of capabilities have CAP_DAC_READ_SEARCH and CAP_SYS_ADMIN in these bits.
    private const ulong ReadSearchCapability = 1UL << 2;
    private const ulong AdminCapability = 1UL << 21;

    /// <summary>Whether this process may call open_by_handle_at, as Docker by default does not let root do.</summary>
    public static bool MayOpenByHandle =>
        OperatingSystem.IsLinux() && HasCapability("CapEff", ReadSearchCapability) && IsInFirstUserNamespace();

    public static void SkipUnlessMayMount()
    {
        var isLinuxRoot = OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess;
        Prerequisites.SkipUnless(isLinuxRoot, "root on Linux, to mount a file system");
        Prerequisites.SkipUnless(TryMountTmpfs(), "the right to mount, which root does not have here");
    }

    public static void SkipUnlessMayMountFuse()
    {
        Prerequisites.SkipUnless(OperatingSystem.IsLinux() && CanOpen(FuseDevice), $"access to {FuseDevice}");
        if (Environment.IsPrivilegedProcess)
        {
            SkipUnlessMayMount();
            return;
        }

        // Other users mount through fusermount3, which is setuid and must be able to gain the right.
        var mayGainRight = HasCapability("CapBnd", AdminCapability) && ReadProcessStatus("NoNewPrivs") != "1";
        Prerequisites.SkipUnless(mayGainRight, "the right to mount through fusermount3");
    }

    public static void SkipUnlessMayTrace()
    {
        var mayTrace = Succeeds(Prerequisites.Program("strace"), [Prerequisites.Program("true")]);
        Prerequisites.SkipUnless(mayTrace, "the right to trace a child process");
    }

    private static bool TryMountTmpfs()
    {
        using var folder = new TempFolder();
        if (!Succeeds(Prerequisites.Program("mount"), ["-t", "tmpfs", "tmpfs", folder.Root]))
        {
            return false;
        }

        Prerequisites.Run(Prerequisites.Program("umount"), ["--lazy", folder.Root]);
        return true;
    }

    private static bool Succeeds(string program, string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0;
    }

    private static bool CanOpen(string device)
    {
        try
        {
            using var handle = File.OpenHandle(device, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            return true;
        }
        catch (Exception refusal) when (refusal is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static bool HasCapability(string set, ulong capability)
    {
        var bits = ulong.Parse(ReadProcessStatus(set) ?? "0", NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return (bits & capability) != 0;
    }

    // Only the first user namespace maps every user id. A capability held in another does not count for file handles.
    private static bool IsInFirstUserNamespace()
    {
        const string MapPath = "/proc/self/uid_map";
        return !File.Exists(MapPath)
            || File.ReadAllText(MapPath).Contains($"{uint.MaxValue}", StringComparison.Ordinal);
    }

    // Returns null if this kernel does not report the field.
    private static string? ReadProcessStatus(string name)
    {
        var prefix = $"{name}:";
        var lines = File.ReadLines("/proc/self/status");
        var line = lines.FirstOrDefault(candidate => candidate.StartsWith(prefix, StringComparison.Ordinal));
        return line?[prefix.Length..].Trim();
    }
}
