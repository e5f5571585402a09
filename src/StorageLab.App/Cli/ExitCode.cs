namespace StorageLab.App.Cli;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The command did its work and found a fault, such as a failed run or a damaged image.</summary>
    public const int FaultFound = 1;

    public const int BadInput = 2;

    /// <summary>A shell reports this code for a program that Ctrl+C has ended.</summary>
    public const int Interrupted = 130;
}
