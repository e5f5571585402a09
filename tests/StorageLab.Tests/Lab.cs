using System.Text;
using StorageLab.Core;
using StorageLab.Core.Results;
using StorageLab.Experiments;
using StorageLab.Experiments.Inputs;
using StorageLab.Traces;

namespace StorageLab.Tests;

/// <summary>Short ways to run experiments and read traces.</summary>
internal static class Lab
{
    /// <summary>
    /// Runs an experiment. Each setting is NAME=VALUE. A dataset's value is a path or, if it has a line break or a
    /// brace, the file's content.
    /// </summary>
    public static Result Run(string id, params string[] settings)
    {
        var experiment = ExperimentCatalogue.BuiltIn.Get(id);
        var given = settings.Select(setting => setting.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
        var arguments = ExperimentRunner.Bind(experiment, given, new InlineResolver());
        var result = ExperimentRunner.Run(experiment, arguments, cancellation: Wait.Token);
        AssertMetricsAreDeclared(experiment.Definition, result);
        return result;
    }

    public static string Refusal(string id, params string[] settings) =>
        Assert.ThrowsAny<InputException>(() => Run(id, settings)).Message;

    public static double Value(this Result result, string metric) =>
        result.Metrics[metric].Value ?? throw new InvalidOperationException($"{metric} is null.");

    public static double?[] Column(this Result result, string table, string column) =>
        [.. result.Tables[table].Select(row => Table.Number(row[column]))];

    public static string FileText(this Result result, string name)
    {
        using var content = new MemoryStream();
        result.Files.Single(file => file.Name == name).Write!(content);
        return Encoding.UTF8.GetString(content.ToArray());
    }

    public static InputFile Text(string content) => InputFile.FromBytes("given.csv", Encoding.UTF8.GetBytes(content));

    public static (List<TraceRecord> Records, TraceReport Report) Read(InputFile file, TraceOptions? options = null)
    {
        using var reader = new TraceReader(file, options);
        var records = new List<TraceRecord>();
        while (reader.TryRead(out var record))
        {
            records.Add(record);
        }

        return (records, reader.Report());
    }

    public static void AssertClose(double expected, double? actual, double share) =>
        Assert.True(
            actual is { } value && Math.Abs(value - expected) <= share * Math.Abs(expected),
            $"Expected {expected} within {share:P4}, got {actual}."
        );

    public static void AssertAny(IEnumerable<string> messages, string part) =>
        Assert.Contains(messages, message => message.Contains(part, StringComparison.Ordinal));

    // Some metrics appear only for unusual input, so every test's run is checked.
    private static void AssertMetricsAreDeclared(ExperimentDefinition definition, Result result)
    {
        var declared = definition.Metrics.Select(metric => $"{metric.Name} in '{metric.Unit}'");
        var reported = result.Metrics.Select(metric => $"{metric.Key} in '{metric.Value.Unit}'");
        Assert.Empty(reported.Except(declared));
    }

    private sealed class InlineResolver : IDatasetResolver
    {
        public InputFile Resolve(string reference) =>
            reference.AsSpan().ContainsAny('\n', '{') ? Text(reference + "\n") : new PathResolver().Resolve(reference);
    }
}
