using System.Globalization;
using System.Text;
using StorageLab.Core.Statistics;

namespace StorageLab.Testing;

/// <summary>
/// A small made-up drive in DiskSim's three files, and a trace in the format of DiskSim's measurements. The drive has
/// three zones, a straight seek curve, and no cache, spares or defects.
/// </summary>
/// <remarks>
/// The trace's service times come from a textbook formula that shares no code with the simulator: overhead, seek, a
/// random part of a revolution, and transfer. A simulation of the drive therefore matches their distribution, though
/// not each request's time. A seed always gives the same trace.
/// </remarks>
internal sealed class GeneratedDiskSimDrive
{
    public const string ParvFileName = "toy.parv";
    public const string TraceFileName = "toy.trace";
    public const int Heads = 3;
    public const int Rpm = 4800;
    public const int CylindersPerZone = 250;

    private const string SpecsFileName = "toy.diskspecs";
    private const string ModelFileName = "toy.model";

    private const double RevolutionMs = 60_000.0 / Rpm;
    private const double OverheadMs = 0.65;
    private const double HeadSwitchMs = 1.15;
    private const double BusSectorMs = 0.045;
    private const double SeekStartMs = 2.2;
    private const double SeekMsPerCylinder = 0.016;

    private const int MaxSectorsPerRequest = 16;
    private const int MaxThinkMicroseconds = 20_000;
    private const double WriteShare = 0.4;

    private readonly RandomSource random;
    private readonly List<Request> requests = [];
    private int armCylinder;

    public GeneratedDiskSimDrive(long seed = 1, int requestCount = 2000)
    {
        random = new RandomSource(seed, "generated DiskSim drive");
        for (var index = 0; index < requestCount; index++)
        {
            requests.Add(ServeRandomRequest());
        }
    }

    /// <summary>The sectors per track of each zone, from the outer edge inwards.</summary>
    public static IReadOnlyList<int> SectorsPerTrack { get; } = [110, 90, 70];

    public static int Cylinders => CylindersPerZone * SectorsPerTrack.Count;

    public static int CapacitySectors => FirstSectorOfCylinder(Cylinders);

    /// <summary>The requests in the order of the trace. Each lies within one track.</summary>
    public IReadOnlyList<Request> Requests => requests;

    /// <summary>Returns the time of a seek over one cylinder or more.</summary>
    public static double SeekMs(int distance) => SeekStartMs + (SeekMsPerCylinder * distance);

    /// <summary>Writes the drive's files into the folder, and returns their paths. The .parv comes first.</summary>
    public static string[] WriteDriveTo(TempFolder folder) =>
        [
            folder.Write(ParvFileName, FormatParv()),
            folder.Write(SpecsFileName, FormatSpecs()),
            folder.Write(ModelFileName, FormatModel()),
        ];

    /// <summary>Writes the trace into the folder, and returns its path.</summary>
    public string WriteTraceTo(TempFolder folder)
    {
        var text = new StringBuilder();
        foreach (var (isWrite, firstSector, sectors, serviceMicroseconds, thinkMicroseconds) in requests)
        {
            // The second column says what the cache did, and this drive has none.
            var operation = isWrite ? 'W' : 'R';
            text.Append(
                CultureInfo.InvariantCulture,
                $"{operation} Uncached {firstSector} {sectors} {serviceMicroseconds} {thinkMicroseconds}\n"
            );
        }

        return folder.Write(TraceFileName, text.ToString());
    }

    private static int SectorsPerTrackAt(int cylinder) => SectorsPerTrack[cylinder / CylindersPerZone];

    private static int FirstSectorOfCylinder(int cylinder) =>
        Heads * Enumerable.Range(0, cylinder).Sum(SectorsPerTrackAt);

    private static string FormatParv() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $$"""
            # A made-up drive for tests.
            disksim_bus TOY_BUS {
                Read block transfer time = {{BusSectorMs}},
                Write block transfer time = {{BusSectorMs}}
            }

            source {{SpecsFileName}}

            """
        );

    private static string FormatSpecs() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $$"""
            disksim_disk TOY {
                Model = source {{ModelFileName}},
                Per-request overhead time = {{OverheadMs}},
                Segment size (in blks) = {{MaxSectorsPerRequest}}
            }

            """
        );

    // DiskSim takes the average seek to be over a third of the cylinders.
    private static string FormatModel()
    {
        var zones = string.Join(",\n", Enumerable.Range(0, SectorsPerTrack.Count).Select(FormatZone));
        return string.Create(
            CultureInfo.InvariantCulture,
            $$"""
            dm_disk TOY_MODEL {
                Number of data surfaces = {{Heads}},
                Number of cylinders = {{Cylinders}},
                Block count = {{CapacitySectors}},
                Mechanical Model = dm_mech_g1 {
                    Rotation speed (in rpms) = {{Rpm}},
                    Access time type = trackSwitchPlusRotation,
                    Head switch time = {{HeadSwitchMs}},
                    Seek type = linear,
                    Single cylinder seek time = {{SeekMs(1):F3}},
                    Average seek time = {{SeekMs(Cylinders / 3):F3}},
                    Full strobe seek time = {{SeekMs(Cylinders - 1):F3}}
                },
                Layout Model = dm_layout_g1 {
                    Sparing scheme used = 0,
                    Zones = [
            {{zones}}
                    ]
                }
            }

            """
        );
    }

    // Each skew is the sectors that pass during its switch, rounded up, so that a long transfer loses no revolution.
    private static string FormatZone(int zone)
    {
        var firstCylinder = zone * CylindersPerZone;
        var sectorMs = RevolutionMs / SectorsPerTrack[zone];
        return string.Create(
            CultureInfo.InvariantCulture,
            $$"""
                        dm_layout_g1_zone toy_zone{{zone}} {
                            First cylinder number = {{firstCylinder}},
                            Last cylinder number = {{firstCylinder + CylindersPerZone - 1}},
                            Blocks per track = {{SectorsPerTrack[zone]}},
                            Skew for track switch = {{Math.Ceiling(HeadSwitchMs / sectorMs)}},
                            Skew for cylinder switch = {{Math.Ceiling(SeekMs(1) / sectorMs)}}
                        }
            """
        );
    }

    private Request ServeRandomRequest()
    {
        var isWrite = random.NextDouble() < WriteShare;
        var cylinder = random.NextInt(Cylinders);
        var head = random.NextInt(Heads);
        var trackSectors = SectorsPerTrackAt(cylinder);
        var sectors = 1 + random.NextInt(MaxSectorsPerRequest);
        var sectorInTrack = random.NextInt(trackSectors - sectors + 1);
        var firstSector = FirstSectorOfCylinder(cylinder) + (head * trackSectors) + sectorInTrack;

        var distance = Math.Abs(cylinder - armCylinder);
        var positioningMs = distance == 0 ? HeadSwitchMs : SeekMs(distance);
        var rotationMs = RevolutionMs * random.NextDouble();
        var transferMs = RevolutionMs * sectors / trackSectors;
        var serviceMs = OverheadMs + positioningMs + rotationMs + transferMs;
        armCylinder = cylinder;

        var serviceMicroseconds = (int)Math.Round(serviceMs * 1000);
        var thinkMicroseconds = random.NextInt(MaxThinkMicroseconds);
        return new Request(isWrite, firstSector, sectors, serviceMicroseconds, thinkMicroseconds);
    }

    /// <summary>One line of the trace. The think time runs from its completion to the next one's issue.</summary>
    public sealed record Request(
        bool IsWrite,
        int FirstSector,
        int Sectors,
        int ServiceMicroseconds,
        int ThinkMicroseconds
    );
}
