using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Core.Results;
using StorageLab.Core.Text;
using StorageLab.Disks;
using StorageLab.Disks.Measuring;
using StorageLab.Experiments.Samples;

namespace StorageLab.Experiments.Disks;

internal sealed class ZoneFit : IExperiment
{
    private const double UsualRpm = 7200;

    private static readonly DatasetParameter Measurements = new(
        "measurements",
        "Measurements",
        "From storagelab measure, zcav or fio, or a table offset_bytes,rate_mb_s. A table block,cylinder,head,sector gives the skews too."
    )
    {
        Accepts = DatasetKinds.Measurement,
        Default = RateSweepSample.Sample.Id,
    };

    private static readonly NumberParameter MinStep = new(
        "least_step_percent",
        "Smallest step",
        "Neighbouring zones whose rates differ by less are reported as one."
    )
    {
        Unit = "%",
        Default = 0.5,
        Min = 0,
        Max = 50,
    };

    private static readonly NumberParameter Rpm = new(
        "rpm",
        "Spindle speed",
        "For the saved drive, and for the rates of a table of addresses. Blank for 7,200."
    )
    {
        Unit = "rpm",
        Min = 1,
        Max = 1_000_000,
    };

    private static readonly IntegerParameter Heads = new("heads", "Heads", "For the drive saved from a sweep.")
    {
        Default = 4,
        Min = 1,
        Max = 1000,
        Advanced = true,
    };

    public ExperimentDefinition Definition { get; } =
        new()
        {
            Id = "zone-fit",
            Title = "Zones from measurements",
            Topic = Topics.Disks,
            Summary = "Where are the zones of my own drive, and is a straight line good enough for it?",
            Explanation =
            [
                "Measure the transfer rate along a device with storagelab measure, zcav or fio. This finds the staircase behind the noise: each step is a zone. Outliers, and short dips from other work, are set aside.",
                "Three models are judged on the measurements: one constant rate, a straight line, and the zones. A device without zones, such as an SSD, comes out as one zone.",
                "The result can be saved as a drive for the other experiments.",
            ],
            Source = $"{Papers.MultiZoneDisks}, sections 3 and 4",
            HigherIsBetter = ["_mb_s"],
            Parameters = [Measurements, MinStep, Rpm, Heads],
        };

    public void Check(Arguments arguments) => ParameterException.Blame(Measurements, () => Head(arguments));

    public void Run(RunContext context)
    {
        var head = Head(context.Arguments);
        var result = context.Result;
        var rpm = context.Arguments.Find(Rpm) ?? UsualRpm;
        var reading = context.Step("Reading the measurements", 0, 0.3);
        if (RateSweepFormat.Of(head) is not { } format)
        {
            var table = new AddressTable(head, reading);
            result.Warn([
                .. table.Warnings,
                .. context.Arguments.Find(Rpm) is null
                    ? ["The rates assume 7,200 rpm. Set rpm to the drive's speed."]
                    : Array.Empty<string>(),
            ]);
            Report(result, table.ToDrive(head.File.Name, rpm));
            return;
        }

        var sweep = format.Read(head, reading);
        result.Note(sweep.Notes);
        result.Warn(sweep.Warnings);
        var fit = new FittedZones(
            sweep,
            context.Arguments.Get(MinStep) / 100,
            context.Step("Finding the zones", 0.3, 1)
        );
        Report(result, sweep, fit);
        try
        {
            Save(result, SweptDrive.From(head.File.Name, fit.Zones, (int)context.Arguments.Get(Heads), rpm));
        }
        catch (InputException)
        {
            result.Warn(
                "The zones cannot be saved as a drive: it would need over a million sectors on a track, or over 20 million cylinders. Raise rpm or heads."
            );
        }
    }

    private static FileHead Head(Arguments arguments) =>
        FileHead.Read(arguments.Files[Measurements.Name]) is var head
        && (RateSweepFormat.Of(head) is not null || AddressTable.IsNamedIn(head))
            ? head
            : throw new InputException(
                $"{InputException.Quote(head.File.Name)} is not a sweep: it needs zcav's header, the rows of a fio log, the columns offset_bytes,rate_mb_s (or with kb, gb, kib, mib or gib for units), or the columns block,cylinder,head,sector. "
                    + $"Line {head.Lines[0].Number} reads {InputException.Quote(head.Lines[0].Text)}."
            );

    private static void Save(ResultBuilder result, Drive drive) =>
        result.File(
            "drive.json",
            "These zones as a drive. To simulate it, give average_seek_ms too.",
            stream => DriveDescription.Write(stream, drive),
            isDataset: true
        );

    private static void Report(ResultBuilder result, Drive drive)
    {
        var disk = drive.Geometry;
        List<FittedZone> zones =
        [
            .. disk.Zones.Select(
                (_, zone) =>
                    new FittedZone(
                        (double)disk.FirstBlock(zone) * disk.SectorBytes,
                        (double)disk.FirstBlock(zone + 1) * disk.SectorBytes,
                        disk.SustainedRate(zone),
                        0
                    )
            ),
        ];

        // The sustained rates are exact, so the models are judged on even steps along them.
        const int Points = 10_000;
        double[] offsets =
        [
            .. Enumerable.Range(0, Points).Select(point => (point + 0.5) / Points * disk.CapacityBytes),
        ];
        double[] rates = [.. offsets.Select(offset => zones.Find(zone => offset < zone.EndBytes)!.Rate)];
        var line = MathNet.Numerics.Fit.LineFunc(offsets, rates);
        var mean = rates.Average();
        double Error(Func<double, double> model) =>
            Math.Sqrt(offsets.Zip(rates, (offset, rate) => Math.Pow((model(offset) / rate) - 1, 2)).Average());
        Summarize(result, zones, Error(_ => mean), Error(line), 0);
        result.Metric("heads", "Heads", disk.Heads);
        result.Chart(DriveViews.RateByBlock(DriveViews.Steps(disk, disk.FirstBlock)));
        result.Table("zones", DriveViews.Zones(disk));
        Save(result, drive);
    }

    private static void Report(ResultBuilder result, RateSweep sweep, FittedZones fit)
    {
        var zones = fit.Zones;
        Summarize(result, zones, fit.Error(_ => fit.ConstantRate), fit.Error(fit.LinearRate), fit.Error(fit.ZonedRate));
        result.Metric("noise_percent", "Noise of a sample", 100 * fit.Noise, "%");
        result.Metric("samples", "Samples", sweep.Samples.Count);
        result.Metric("outliers", "Outliers, left out of the errors", fit.Outliers.Count);
        result.Warn(Doubts(sweep, fit));
        double[] ends = [zones[0].StartBytes, zones[^1].EndBytes];
        result.Chart(
            new Chart(
                "sweep",
                "Measured rates and the three models",
                DriveViews.OffsetAxis,
                DriveViews.RateAxis with
                {
                    Max = 1.15 * fit.Inliers.Max(sample => sample.Rate),
                },
                [
                    DriveViews.Samples("Measured", fit.Inliers) with
                    {
                        Secondary = true,
                    },
                    Series.Create(
                        "Zoned",
                        SeriesStyle.Step,
                        zones.Select(zone => (zone.StartBytes / 1e9, zone.Rate)).Append((ends[1] / 1e9, zones[^1].Rate))
                    ),
                    Series.Create(
                        "Linear",
                        SeriesStyle.Reference,
                        ends.Select(end => (end / 1e9, fit.LinearRate(end)))
                    ) with
                    {
                        Secondary = true,
                    },
                    Series.Create(
                        "Constant",
                        SeriesStyle.Reference,
                        ends.Select(end => (end / 1e9, fit.ConstantRate))
                    ) with
                    {
                        Secondary = true,
                    },
                    DriveViews.Samples("Outliers", fit.Outliers) with
                    {
                        Secondary = true,
                    },
                ]
            )
            {
                Caption = "Each step is a zone. A boundary is as exact as the samples are close.",
            }
        );
        result.Table(
            "zones",
            Table.Create(
                "Zones",
                [
                    new("zone", "Zone"),
                    new("start_bytes", "Start", "bytes"),
                    new("end_bytes", "End", "bytes"),
                    new("rate_mb_s", "Rate", DriveViews.Rate),
                    new("samples", "Samples"),
                ],
                zones.Select(
                    (zone, index) =>
                        new object?[]
                        {
                            index + 1,
                            Math.Round(zone.StartBytes),
                            Math.Round(zone.EndBytes),
                            zone.Rate,
                            zone.Samples,
                        }
                )
            )
        );
    }

    private static void Summarize(
        ResultBuilder result,
        IReadOnlyList<FittedZone> zones,
        double constantError,
        double linearError,
        double zonedError
    )
    {
        var outer = zones[0];
        var inner = zones[^1];
        double PaperLine(double offset) =>
            double.Lerp(outer.Rate, inner.Rate, (offset - outer.StartBytes) / (inner.EndBytes - outer.StartBytes));
        var worst = zones
            .SelectMany(
                zone => new[] { zone.StartBytes, zone.EndBytes },
                (zone, edge) => Math.Abs((PaperLine(edge) / zone.Rate) - 1)
            )
            .Max();
        result.Metric("zones", "Zones", zones.Count, headline: true);
        result.Metric("constant_error_percent", "Error of a constant rate", 100 * constantError, "%", headline: true);
        result.Metric("linear_error_percent", "Error of a straight line", 100 * linearError, "%", headline: true);
        result.Metric("zoned_error_percent", "Error of the zones", 100 * zonedError, "%", headline: true);
        result.Metric("outer_mb_s", "Rate of the first zone", outer.Rate, DriveViews.Rate);
        result.Metric("inner_mb_s", "Rate of the last zone", inner.Rate, DriveViews.Rate);
        result.Metric(
            "end_to_end_error_percent",
            "Largest error of a line from the first zone to the last",
            100 * worst,
            "%"
        );
        result.Finding(
            zones.Count == 1
                ? $"No zones show. The device runs at {NumberText.Plain(outer.Rate, 3)} MB/s, give or take {NumberText.Plain(Math.Round(100 * zonedError, 1))}%."
                : $"The rate goes from {NumberText.Plain(outer.Rate, 3)} to {NumberText.Plain(inner.Rate, 3)} MB/s in {zones.Count} zones."
        );
        Claim.AddTo(
            result,
            new(
                "Largest error of a line from the first zone to the last",
                8,
                100 * worst,
                "%",
                "The paper's figure is for its ST11200. A drive whose rate falls slowly at first and then fast has a larger error."
            ),
            new(
                "Fall of the rate from the first zone to the last",
                43,
                100 * (1 - (inner.Rate / outer.Rate)),
                "%",
                "The paper's drives lose 31% to 47%. A sweep of one partition or file covers less of the fall."
            )
        );
    }

    private static IEnumerable<string> Doubts(RateSweep sweep, FittedZones fit)
    {
        if (fit.IsErratic)
        {
            yield return "The rate goes up about as often as down, so only its falling trend, if any, is taken for zones. Other work on the device, or heads of different density, can cause that.";
        }
        else if (fit.Rises > 0)
        {
            yield return $"The rate rises at {NumberText.Count(fit.Rises, "step")}. The zones of one disk get slower inwards, so this may be a volume of several disks, a file in scattered pieces, or a stretch of other work.";
        }

        if (fit.Smoothness > 0.3 || (fit.Zones.Count > 1 && sweep.Samples.Count < 6 * fit.Zones.Count))
        {
            yield return "The samples are too few or too noisy to show every step, so the drive may well have more zones than were found. The rates hold; measure more and longer samples for the count.";
        }

        if (fit.Error(fit.LinearRate) < 0.8 * fit.Error(fit.ZonedRate))
        {
            yield return $"A straight line fits better than the zones, so steps have been missed or joined. Measure more samples, or lower {MinStep.Name}.";
        }

        if (fit.Disturbances is [var first, ..])
        {
            yield return $"{NumberText.Count(fit.Disturbances.Count, "short run")} of samples at another rate, taken for other work or a cache, are not counted as zones. "
                + $"The first has {first.Samples} at {NumberText.Plain(first.Rate, 3)} MB/s, from {NumberText.Bytes(first.StartBytes)}.";
        }

        if (sweep.Samples.Count < 10)
        {
            yield return "So few samples cannot tell steps from noise. Measure ten for each zone at least.";
        }

        if (fit.Outliers.Count > 0.2 * sweep.Samples.Count)
        {
            yield return "More than a fifth of the samples are outliers, so the device may be slower in use than its zones' rates. Measure it idle, with large requests.";
        }

        if (fit.Zones[0].StartBytes > 0.02 * sweep.EndBytes)
        {
            yield return $"The sweep starts at {NumberText.Bytes(fit.Zones[0].StartBytes)}. In the saved drive, the first zone reaches back to offset zero.";
        }
    }
}
