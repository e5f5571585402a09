using System.Text;
using StorageLab.Core;
using StorageLab.Core.Statistics;
using StorageLab.Traces;
using StorageLab.Workloads.Profiles;

namespace StorageLab.Tests.Traces;

internal static class Damage
{
    private static readonly string[] Intruders =
    [
        "-",
        "9999999999999999999",
        "99999999999999",
        "1e300",
        "\"",
        ",",
        ";",
        " ",
        "\n",
        "\0",
        ".",
        "(",
        ")",
        "<",
        "\\",
        "0x",
        "NaN",
        ":",
        "null",
    ];

    /// <summary>A few flipped bytes, cuts, repeats and insertions.</summary>
    public static byte[] To(byte[] sound, RandomSource random)
    {
        var bytes = sound.ToList();
        for (var left = 1 + random.NextInt(3); left > 0 && bytes.Count > 0; left--)
        {
            var at = random.NextInt(bytes.Count);
            var length = Math.Min(bytes.Count - at, 1 + random.NextInt(12));
            switch (random.NextInt(5))
            {
                case 0:
                    bytes[at] = (byte)random.NextInt(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, random.NextInt(4) == 0 ? bytes.Count - at : length);
                    break;
                case 2:
                    bytes.InsertRange(at, bytes.GetRange(at, length));
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Intruders[random.NextInt(Intruders.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }

    /// <summary>True if the file can be profiled, false if it is refused as bad input. Any other exception escapes.</summary>
    public static bool Survives(byte[] bytes, string? format = null)
    {
        try
        {
            var survey = new TraceSource(InputFile.FromBytes("damaged", bytes))
            {
                Options = new() { Format = format, MaxBadLinesPercent = 100 },
            }.Survey();
            survey.ScanInOrder(new WorkloadProfile(survey, 1 << 20, 1000).Add);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
