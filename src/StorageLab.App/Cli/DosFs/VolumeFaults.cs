using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.App.Cli.DosFs;

/// <summary>Reports the faults that a command met and went past, as one error.</summary>
internal static class VolumeFaults
{
    private const int MaxNamed = 5;

    public static void ThrowIfAny(List<string> faults)
    {
        if (faults.Count == 0)
        {
            return;
        }

        var message = string.Join(' ', faults.Distinct().Take(MaxNamed));
        if (faults.Count > MaxNamed)
        {
            message += $" There are {NumberText.Plain(faults.Count)} such faults.";
        }

        throw new InputException(message);
    }
}
