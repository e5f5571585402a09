namespace StorageLab.App.Tests.Harness;

/// <summary>How a program ended, and what it printed on standard output and on standard error.</summary>
internal sealed record ProcessResult(int ExitCode, string Output, string Error);
