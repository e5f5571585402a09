using StorageLab.Core.Results;
using StorageLab.Runs.Model;
using StorageLab.Runs.Sweeps;

namespace StorageLab.App.Export;

/// <summary>Runs as CSV: a row for each, and a column for each parameter, metric and end of an interval that any of them has.</summary>
internal static class RunSheet
{
    public static void Write(Stream stream, IReadOnlyList<Run> runs, IReadOnlyList<SweepMember> members)
    {
        var places = members.DistinctBy(member => member.RunId).ToDictionary(member => member.RunId);
        List<(string Name, Func<Run, object?> Cell)> columns =
        [
            ("id", run => run.Id),
            ("number", run => run.Number),
            ("name", run => run.Name),
            ("experiment", run => run.Experiment),
            ("status", run => run.Status.Name()),
            ("version", run => run.Version),
            ("submitted_by", run => run.SubmittedBy),
            ("tags", run => run.Tags.Trim(',')),
            ("notes", run => run.Notes),
            ("error", run => run.Error),
            ("warnings", run => string.Join(' ', Run.ReadWarnings(run.WarningsJson))),
        ];
        columns.AddRange(
            places.Count == 0
                ? []
                :
                [
                    ("variant", run => places[run.Id].Variant),
                    ("replication", run => places[run.Id].Replication),
                    ("reused", run => places[run.Id].IsReused ? 1 : 0),
                ]
        );

        // Two datasets may share a name.
        columns.AddRange(
            runs.SelectMany(run => run.Inputs)
                .Select(input => input.Parameter)
                .Distinct()
                .Select(name =>
                    (
                        $"datasets.{name}.sha256",
                        (Func<Run, object?>)(run => run.Inputs.Find(input => input.Parameter == name)?.Sha256)
                    )
                )
        );
        foreach (
            var values in runs.SelectMany(run => run.Values)
                .GroupBy(value => value.Key)
                .OrderBy(group => group.Key.StartsWith(RunValue.MetricPrefix, StringComparison.Ordinal))
                .ThenBy(group => group.Key, StringComparer.Ordinal)
        )
        {
            var byRun = values.ToDictionary(value => value.RunNumber);
            RunValue? Of(Run run) => byRun.GetValueOrDefault(run.Number);
            columns.Add((values.Key, run => (object?)Of(run)?.Number ?? Of(run)?.Text));
            columns.AddRange(
                values.Any(value => value.Low is not null)
                    ? [($"{values.Key}.low", run => Of(run)?.Low), ($"{values.Key}.high", run => Of(run)?.High)]
                    : []
            );
        }

        Csv.Write(
            stream,
            columns.Select(column => column.Name),
            runs.Select(run => columns.Select(column => column.Cell(run)))
        );
    }
}
