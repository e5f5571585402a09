using StorageLab.DosFs;

namespace StorageLab.App.Cli.DosFs;

/// <summary>
/// Prints a line for each of a volume's files and directories. Damage is reported after all that can be read.
/// </summary>
internal static class NodePrinter
{
    public static void Print(IEnumerable<Node> nodes, Func<Node, string> format) => Print(nodes, format, faults: []);

    /// <summary>Prints the node and all that lies below it.</summary>
    public static void PrintTree(Node top, Func<Node, string> format)
    {
        // The walk is lazy, so it adds its faults to the list while the nodes are printed.
        var faults = new List<string>();
        var nodes = top.Walk(damage => faults.Add(damage.Message));
        Print(nodes, format, faults);
    }

    private static void Print(IEnumerable<Node> nodes, Func<Node, string> format, List<string> faults)
    {
        foreach (var node in nodes)
        {
            try
            {
                Terminal.PrintLine(format(node));
            }
            catch (VolumeException damage)
            {
                faults.Add(damage.Message);
            }
        }

        VolumeFaults.ThrowIfAny(faults);
    }
}
