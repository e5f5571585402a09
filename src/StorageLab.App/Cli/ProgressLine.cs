using StorageLab.Core;

namespace StorageLab.App.Cli;

/// <summary>Shows a slow run's progress as a bar on one line of standard error, if that is a terminal.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const int EveryMs = 250;
    private const int BarWidth = 24;

    private long nextAt = Environment.TickCount64 + (2 * EveryMs);
    private int shownLength;

    public void Report(RunProgress progress)
    {
        if (Environment.TickCount64 >= nextAt && !Console.IsErrorRedirected)
        {
            nextAt = Environment.TickCount64 + EveryMs;
            Show(
                $"[{new string('#', (int)(BarWidth * progress.Fraction)).PadRight(BarWidth, '.')}] {100 * progress.Fraction, 3:0}%  {progress.Step}"
            );
        }
    }

    public void Dispose()
    {
        if (shownLength > 0)
        {
            Show("");
        }
    }

    private void Show(string text)
    {
        Console.Error.Write($"{text.PadRight(shownLength)}\r");
        shownLength = text.Length;
    }
}
