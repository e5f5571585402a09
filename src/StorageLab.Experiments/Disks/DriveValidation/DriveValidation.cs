using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks.Simulation;
using StorageLab.Experiments.Inputs;
using StorageLab.Traces;

namespace StorageLab.Experiments.Disks;

internal sealed class DriveValidation : IExperiment
{
    private const int Points = 250;
    private const int Bins = 60;

    private static readonly TraceInput Input = new(null);

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "drive-validation",
            Title = "Drive validation",
            Topic = Topics.Disks,
            Summary = "How close does the simulated drive come to measurements of the real one?",
            Explanation =
            [
                "The trace must have been measured on the real drive, one request at a time, with each request's service time. DiskSim's validation traces are, and so can be any table with a response column.",
                "The same requests go to the simulated drive, with the same pause after each completion. The measured times play no part in the simulation.",
                "The demerit is the root mean square of the differences between the sorted simulated and the sorted measured times: the horizontal distance between the two curves.",
            ],
            Source = "Ruemmler and Wilkes's demerit, as DiskSim uses it",
            Parameters =
            [
                Input.Trace with
                {
                    Label = "Measurement",
                    Help = "A trace measured on this drive. No sample can stand in for it.",
                },
                .. DriveInput.ForSimulation(),
                .. Input.Options(),
            ],
        };

    public void Check(Arguments arguments)
    {
        DriveInput.LoadToSimulate(arguments);
        var fields = Input.Check(arguments);
        TraceOnDisk.Check(Input.Trace, fields);
        if (!fields.HasFlag(TraceFields.Response | TraceFields.Operation))
        {
            throw new ParameterException(
                Input.Trace,
                "The trace needs the operation and the measured service time of each request."
            );
        }
    }

    public void Run(RunContext context)
    {
        var result = context.Result;
        var rows = Simulate(context, new Disk(DriveInput.LoadToSimulate(context.Arguments, result)));
        var measured = rows.Select(row => row.MeasuredMs).Order().ToArray();
        var simulated = rows.Select(row => row.SimulatedMs).Order().ToArray();
        var demerit = Demerit(rows);
        result.Metric("demerit_ms", "Demerit", demerit, "ms", headline: true);
        result.Metric(
            "demerit_percent",
            "As a share of the measured mean",
            100 * demerit / measured.Average(),
            "%",
            headline: true,
            "the measured times are all zero"
        );
        result.Metric("measured_mean_ms", "Measured mean", measured.Average(), "ms", headline: true);
        result.Metric("simulated_mean_ms", "Simulated mean", simulated.Average(), "ms", headline: true);
        result.Metric("requests", "Requests", rows.Count);
        result.Warn(
            demerit > 0.1 * measured.Average()
                ? ["The demerit is over a tenth of the mean. Check that the trace was measured on this drive."]
                : []
        );
        result.Warn(
            context.Arguments.Files[Input.Trace.Name].IsSample
                ? ["A synthetic trace is no measurement, so this demerit says nothing about the model."]
                : []
        );
        AddCharts(result, measured, simulated);
        result.Table(
            "by_operation",
            Table.Create(
                "By operation",
                [
                    new("op", "Operation"),
                    new("requests", "Requests"),
                    new("measured_mean_ms", "Measured mean", "ms"),
                    new("simulated_mean_ms", "Simulated mean", "ms"),
                    new("demerit_ms", "Demerit", "ms"),
                ],
                rows.GroupBy(row => row.Op)
                    .OrderBy(group => group.Key, StringComparer.Ordinal)
                    .Select(group =>
                        new object?[]
                        {
                            group.Key,
                            group.Count(),
                            group.Average(row => row.MeasuredMs),
                            group.Average(row => row.SimulatedMs),
                            Demerit([.. group]),
                        }
                    )
            )
        );
        result.File("service-times.csv", "Each request's measured and simulated time", file =>
            Csv.Write(
                file,
                ["op", "block", "sectors", "measured_ms", "simulated_ms"],
                rows.Select(row =>
                    new object?[] { row.Op, row.Block, row.Sectors, row.MeasuredMs, Math.Round(row.SimulatedMs, 6) }
                )
            )
        );
    }

    private static double Demerit(List<Pair> rows) =>
        Math.Sqrt(
            rows.Select(row => row.MeasuredMs)
                .Order()
                .Zip(rows.Select(row => row.SimulatedMs).Order(), (measured, simulated) =>
                    Math.Pow(simulated - measured, 2)
                )
                .Average()
        );

    private static List<Pair> Simulate(RunContext context, Disk disk)
    {
        var survey = Input.Source(context.Arguments).Survey(context.Step("Reading the trace", 0, 0.4));
        TraceInput.Describe(context.Result, survey);
        if (survey.Devices.Count > 1 || survey.EndOffsetBytes > disk.Geometry.CapacityBytes)
        {
            throw new InputException(
                survey.Devices.Count > 1
                    ? $"The trace has {survey.Devices.Count} devices. Set devices to the one that was this drive."
                    : $"The trace reaches byte {NumberText.Plain(survey.EndOffsetBytes)} and the drive has {NumberText.Plain(disk.Geometry.CapacityBytes)}, so it was not measured on this drive."
            );
        }

        var rows = new List<Pair>();
        var nowMs = 0.0;
        var measuredEndNs = survey.FirstNs;
        var overlaps = 0L;
        survey.ScanInOrder(
            (in record) =>
            {
                if (record is not { IsRequest: true, SizeBytes: > 0, ResponseNs: >= 0 })
                {
                    return;
                }

                // Only the pause since the last completion is taken from the measurement.
                overlaps += record.TimeNs < measuredEndNs ? 1 : 0;
                nowMs += Math.Max(0, record.TimeNs - measuredEndNs) / 1e6;
                measuredEndNs = record.TimeNs + record.ResponseNs;
                var (block, sectors) = disk.Geometry.SectorsCovering(record.OffsetBytes, record.SizeBytes);
                var endMs = disk.Serve(block, sectors, record.Operation == Operation.Write, nowMs).EndMs;
                rows.Add(
                    new Pair(
                        record.Operation == Operation.Write ? "write" : "read",
                        block,
                        sectors,
                        record.ResponseNs / 1e6,
                        endMs - nowMs
                    )
                );
                nowMs = endMs;
            },
            context.Step("Simulating", 0.4, 1)
        );
        context.Result.Warn(
            overlaps == 0
                ? []
                :
                [
                    $"{NumberText.Count(overlaps, "request")} began before the one before had ended. Their measured times include queueing, which the simulated ones do not.",
                ]
        );
        context.Result.Warn(
            rows.Count == survey.Totals.Requests
                ? []
                :
                [
                    $"Left out {NumberText.Count(survey.Totals.Requests - rows.Count, "request")} without a size or a measured time.",
                ]
        );
        return rows.Count > 0
            ? rows
            : throw new InputException("None of the selected requests has a size and a measured time.");
    }

    private static void AddCharts(ResultBuilder result, double[] measured, double[] simulated)
    {
        var time = new Axis("Service time", "ms") { Min = 0 };
        var ranks = Enumerable
            .Range(0, Points + 1)
            .Select(step => (int)((measured.Length - 1L) * step / Points))
            .Distinct()
            .ToList();
        Series Cumulative(string name, SeriesStyle style, double[] sorted) =>
            Series.Create(name, style, ranks.Select(rank => (sorted[rank], 100.0 * (rank + 1) / sorted.Length)));
        result.Chart(
            new Chart(
                "distribution",
                "Measured and simulated service times",
                time,
                new("Share up to this time", "%") { Min = 0, Max = 102 },
                [
                    Cumulative("Measured", SeriesStyle.Line, measured),
                    Cumulative("Simulated", SeriesStyle.Reference, simulated),
                ]
            )
            {
                Caption = "The closer the curves lie, the smaller the demerit.",
            }
        );

        var width = Math.Max(measured[^1], simulated[^1]) / Bins;
        Series Histogram(string name, double[] times)
        {
            var counts = times.CountBy(ms => Math.Min(Bins - 1, (int)(ms / width))).ToDictionary();
            return Series.Histogram(
                name,
                Enumerable.Range(0, Bins + 1).Select(edge => edge * width),
                Enumerable.Range(0, Bins).Select(bin => 100.0 * counts.GetValueOrDefault(bin) / times.Length)
            );
        }

        result.Chart(
            new Chart(
                "histogram",
                "Histogram of service times",
                time,
                new("Share in each bin", "%") { Min = 0 },
                [Histogram("Measured", measured), Histogram("Simulated", simulated)]
            )
            {
                Caption = "The peak on the left is the cache; the broad hump is seek and rotation.",
            }
        );
    }

    private readonly record struct Pair(string Op, long Block, long Sectors, double MeasuredMs, double SimulatedMs);
}
