using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Traces;
using StorageLab.Workloads.Profiles;

namespace StorageLab.Experiments.Workloads;

/// <summary>The charts of a trace's profile, as far as its fields allow them.</summary>
internal sealed class ProfileCharts
{
    private static readonly Axis Share = new("Share of requests", "%") { Min = 0 };

    private readonly TraceSurvey survey;
    private readonly WorkloadProfile profile;
    private readonly bool isTimed;
    private readonly double[] timeEdges;
    private readonly Axis timeAxis;
    private readonly (int Side, string Name)[] sides;

    public ProfileCharts(TraceSurvey survey, WorkloadProfile profile)
    {
        this.survey = survey;
        this.profile = profile;
        isTimed = survey.LastNs > survey.FirstNs;
        var (start, end) = isTimed
            ? (
                TimeUnit.ToSeconds(survey.FirstNs - survey.Report.EarliestNs),
                TimeUnit.ToSeconds(survey.LastNs - survey.Report.EarliestNs)
            )
            : (0, profile.Requests);
        timeEdges =
        [
            .. Enumerable
                .Range(0, WorkloadProfile.TimeBins + 1)
                .Select(edge => double.Lerp(start, end, (double)edge / WorkloadProfile.TimeBins)),
        ];
        timeAxis = isTimed ? new("Time", "s") : new("Place in the trace", "requests");
        sides = Has(TraceFields.Operation) ? [(0, "Reads"), (1, "Writes")] : [(0, "Requests")];
    }

    private static IEnumerable<int> TimeBins => Enumerable.Range(0, WorkloadProfile.TimeBins);

    public IEnumerable<Chart> All()
    {
        var hasPlaces = Has(TraceFields.Offset | TraceFields.Size);
        (bool IsPossible, Func<Chart> Draw)[] charts =
        [
            (isTimed, () =>
                OverTime("activity", "Activity", new("Request rate", "1/s"), (bin, side) =>
                    profile.RequestsOverTime[bin, side]
                )
            ),
            (isTimed && Has(TraceFields.Size), () =>
                OverTime("throughput", "Throughput", new("Data rate", "MB/s"), (bin, side) =>
                    profile.BytesOverTime[bin, side] / 1e6
                )
            ),
            (Has(TraceFields.Offset), HeatMap),
            (hasPlaces, WorkingSet),
            (Has(TraceFields.Size), Sizes),
            (isTimed && profile.Requests > 1, Gaps),
            (hasPlaces && profile.Followers > 0, Jumps),
        ];
        return charts.Where(chart => chart.IsPossible).Select(chart => chart.Draw());
    }

    // The bins from the first that is used to the last.
    private static List<int> Used(int bins, Func<int, long> count) =>
        [
            .. Enumerable
                .Range(0, bins)
                .SkipWhile(bin => count(bin) == 0)
                .Reverse()
                .SkipWhile(bin => count(bin) == 0)
                .Reverse(),
        ];

    private bool Has(TraceFields fields) => survey.Report.Fields.HasFlag(fields);

    private Chart OverTime(string name, string title, Axis axis, Func<int, int, double> amount) =>
        new(
            name,
            title,
            timeAxis,
            axis with
            {
                Min = 0,
            },
            [
                .. sides.Select(side =>
                    Series.Histogram(
                        side.Name,
                        timeEdges,
                        TimeBins.Select(bin => amount(bin, side.Side) / (timeEdges[1] - timeEdges[0]))
                    )
                ),
            ]
        )
        {
            Caption =
                $"Means over {NumberText.Plain(timeEdges[1] - timeEdges[0], digits: 3)} s. Narrow the window to see shorter peaks.",
        };

    private Chart HeatMap()
    {
        var (unit, bytes) = survey.EndOffsetBytes >= 1e9 ? ("GB", 1e9) : ("MB", 1e6);
        var rows = Enumerable.Range(0, WorkloadProfile.OffsetBins).ToList();
        return new Chart("heat_map", "Where and when", timeAxis, new("Offset", unit), [])
        {
            HeatMap = new HeatMap(
                "Requests",
                [.. timeEdges.Zip(timeEdges.Skip(1), (low, high) => (low + high) / 2)],
                [.. rows.Select(row => (row + 0.5) / rows.Count * Math.Max(1, survey.EndOffsetBytes) / bytes)],
                [.. rows.Select(row => TimeBins.Select(bin => profile.Heat[row, bin]).ToArray())]
            ),
            Caption =
                "A level band is a hot region; a slope is a sequential scan."
                + (
                    Has(TraceFields.File) || survey.Devices.Count > 1
                        ? " All devices and files share the one axis of offsets."
                        : ""
                ),
        };
    }

    private Chart WorkingSet()
    {
        Series Growth(string name, Func<(double Touched, double Written), double> pick)
        {
            var most = 0.0;
            return Series.Create(
                name,
                SeriesStyle.Line,
                timeEdges.Zip(profile.WorkingSet.Select(set => most = Math.Max(most, pick(set) / 1e6)).Prepend(0))
            );
        }

        return new Chart(
            "working_set",
            "Working set",
            timeAxis,
            new("Distinct data so far", "MB") { Min = 0 },
            [Growth("Touched", set => set.Touched), Growth("Written", set => set.Written)]
        )
        {
            Caption = "Where the curve levels off, the workload reuses data, and a cache of that size would hold it.",
        };
    }

    private Chart Sizes()
    {
        var bins = Used(64, bin => profile.Sizes[bin, 0] + profile.Sizes[bin, 1]);
        var edges = bins.Prepend(bins[0] - 1).Select(bin => Math.ScaleB(1, bin - 10)).ToList();
        return new Chart(
            "sizes",
            "Request sizes",
            new("Size", "KiB", AxisScale.Log),
            Share,
            [
                .. sides.Select(side =>
                    Series.Histogram(
                        side.Name,
                        edges,
                        bins.Select(bin => 100.0 * profile.Sizes[bin, side.Side] / profile.Requests)
                    )
                ),
            ]
        )
        {
            Caption = "Each bin ends at a power of two and includes it: 4 KiB requests fill the bin from 2 to 4.",
        };
    }

    private Chart Gaps()
    {
        var bins = Used(profile.Gaps.Length, bin => profile.Gaps[bin]);
        var edges = bins.Append(bins.LastOrDefault() + 1)
            .Select(bin => Math.Pow(10, ((double)bin / WorkloadProfile.GapBinsPerDecade) - 9));
        return new Chart(
            "inter_arrival",
            "Times between arrivals",
            new("Gap", "s", AxisScale.Log),
            Share,
            [Series.Histogram("Gaps", edges, bins.Select(bin => 100.0 * profile.Gaps[bin] / (profile.Requests - 1)))]
        )
        {
            Caption =
                "Several humps mean bursts."
                + (
                    profile.ZeroGaps == 0
                        ? ""
                        : $" {NumberText.Count(profile.ZeroGaps, "gap")} of zero cannot be drawn on this axis."
                ),
        };
    }

    private Chart Jumps()
    {
        var passed = profile.Sequential;
        var points = Enumerable
            .Range(0, 64)
            .Select(bin => (Bin: bin, Share: 100.0 * (passed += profile.Jumps[bin]) / profile.Followers))
            .ToList();
        return new Chart(
            "sequentiality",
            "Sequentiality",
            new("Distance from the end of the request before", "bytes", AxisScale.Log),
            new("Share within this distance", "%") { Min = 0, Max = 102 },
            [
                Series.Create(
                    "Requests",
                    SeriesStyle.Line,
                    points
                        .Where(point => point.Bin >= 8 && (point.Bin <= 12 || points[point.Bin - 1].Share < 100))
                        .Select(point => (Math.ScaleB(1, point.Bin), point.Share))
                ),
            ]
        )
        {
            Caption =
                "The curve starts at the share of sequential requests. A steep rise to the right means long seeks.",
        };
    }
}
