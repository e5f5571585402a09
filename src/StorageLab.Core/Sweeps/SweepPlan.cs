using System.Globalization;
using System.Text.Json.Nodes;
using StorageLab.Core.Parameters;
using StorageLab.Core.Text;

namespace StorageLab.Core.Sweeps;

/// <summary>One run of a sweep, with every value in use. <see cref="DatasetParameters"/> names those that are datasets.</summary>
public sealed record PlannedRun(
    int Variant,
    int Replication,
    JsonObject Parameters,
    IReadOnlyList<string> DatasetParameters
);

/// <summary>Every combination of the given values, once for each seed. All variants take the same seeds, so that their differences can be paired.</summary>
public sealed partial record SweepPlan(SweepGrid Grid, IReadOnlyList<PlannedRun> Runs)
{
    public const int MaxRuns = 2000;
    public const string ReplicationsName = "replications";

    private static readonly IntegerParameter Seed = IntegerParameter.Seed;

    /// <summary>Parameters are checked one by one and, if <paramref name="checksEach"/>, every variant as a whole, which may read its datasets.</summary>
    /// <exception cref="InputException">One of the runs could not succeed, or there are too many.</exception>
    public static SweepPlan Create(
        IExperiment experiment,
        IReadOnlyDictionary<string, string> given,
        int replications,
        IDatasetResolver datasets,
        bool checksEach = true
    )
    {
        var declared = experiment.Definition.Parameters;
        var lists = declared
            .Where(parameter => given.ContainsKey(parameter.Name))
            .Select(parameter =>
                (
                    Parameter: parameter,
                    Values: ParameterException.Blame(parameter, () =>
                        SweepValues.Expand(parameter, given[parameter.Name])
                    )
                )
            )
            .ToList();
        var seeds = Seeds(lists.Find(list => list.Parameter.Name == Seed.Name).Values, replications);
        lists.RemoveAll(list => list.Parameter.Name == Seed.Name);
        Limit(lists.Aggregate(1.0, (count, list) => count * list.Values.Count), "combination");

        var resolver = new RememberingResolver(datasets);
        var start = given
            .Where(pair => pair.Key != Seed.Name || declared.All(parameter => parameter.Name != Seed.Name))
            .ToDictionary();
        var variants = lists
            .Aggregate<(Parameter Parameter, List<string> Values), IEnumerable<Dictionary<string, string>>>(
                [start],
                (partial, list) =>
                    partial.SelectMany(texts =>
                        list.Values.Select(value => new Dictionary<string, string>(texts)
                        {
                            [list.Parameter.Name] = value,
                        })
                    )
            )
            .Select(texts =>
                checksEach
                    ? ExperimentRunner.Bind(experiment, texts, resolver)
                    : ArgumentBinder.Bind(declared, texts, resolver)
            )
            .Select(arguments => (arguments.Files, arguments.Ignored, Values: Applying(arguments)))
            .ToList();
        if (
            declared.FirstOrDefault(parameter =>
                variants.TrueForAll(it => !it.Values.ContainsKey(parameter.Name))
                && variants.Exists(it => it.Ignored.Contains(parameter.Name))
            ) is
            { } idle
        )
        {
            throw new ParameterException(idle, $"No run would use it: it applies only when {idle.AppliesWhen}.");
        }

        variants = [.. variants.DistinctBy(variant => variant.Values.ToJsonString())];
        if (seeds.Count > 1 && !variants.Exists(variant => variant.Values.ContainsKey(Seed.Name)))
        {
            throw Refusal("Nothing is random with these parameters, so replications would all be alike. Use 1.");
        }

        Limit(variants.Sum(variant => variant.Values.ContainsKey(Seed.Name) ? seeds.Count : 1.0), "run");
        var names = NamesOf(
            variants.SelectMany(variant =>
                variant.Files.Select(file => (ParameterText.From(variant.Values[file.Key]), file.Value.Name))
            )
        );
        string? Shown(JsonObject values, Parameter parameter) =>
            values[parameter.Name] is { } value && ParameterText.From(value) is var text
                ? (parameter is DatasetParameter ? names.GetValueOrDefault(text, text) : text)
                : null;
        List<SweepAxis> axes =
        [
            .. lists
                .Select(list =>
                    (
                        list.Parameter,
                        Values: variants
                            .Select(variant => Shown(variant.Values, list.Parameter))
                            .OfType<string>()
                            .Distinct()
                            .ToList()
                    )
                )
                .Where(list => list.Values.Count > 1)
                .Select(list => new SweepAxis(
                    list.Parameter.Name,
                    list.Parameter.Label,
                    list.Parameter.Unit ?? "",
                    list.Values,
                    list.Parameter is NumberParameter or IntegerParameter or NumberListParameter
                        && !list.Values.Exists(value => value.Contains(',', StringComparison.Ordinal)),
                    SweepValues.IsLogRange(given[list.Parameter.Name])
                )),
        ];
        var settings = variants.ConvertAll<IReadOnlyDictionary<string, string>>(variant =>
            declared
                .IntersectBy(axes.Select(axis => axis.Name).Where(variant.Values.ContainsKey), parameter =>
                    parameter.Name
                )
                .ToDictionary(parameter => parameter.Name, parameter => Shown(variant.Values, parameter)!)
        );
        return new SweepPlan(
            new SweepGrid(axes, settings, seeds.Count),
            [
                .. variants
                    .SelectMany(
                        (variant, index) =>
                            seeds
                                .Take(variant.Values.ContainsKey(Seed.Name) ? seeds.Count : 1)
                                .Select(
                                    (seed, replication) =>
                                        new PlannedRun(
                                            index,
                                            replication,
                                            WithSeed(variant.Values, seed),
                                            [.. variant.Files.Keys]
                                        )
                                )
                    )
                    .OrderBy(run => run.Replication),
            ]
        );
    }

    private static ParameterException Refusal(string message) =>
        new(new Dictionary<string, string> { [ReplicationsName] = message });

    private static void Limit(double count, string noun)
    {
        if (count > MaxRuns)
        {
            throw Refusal(
                $"That makes {NumberText.Plain(count)} {noun}s, and a sweep has at most {NumberText.Plain(MaxRuns)}. Use fewer values or replications."
            );
        }
    }

    private static List<long> Seeds(List<string>? texts, int replications)
    {
        var listed = ParameterException.Blame(Seed, () =>
            texts?.Select(text => (long)Seed.Parse(text)).Distinct().ToList()
        ) ?? [Seed.Default!.Value];
        return replications is < 1 or > MaxRuns
                ? throw Refusal($"Use a whole number from 1 to {NumberText.Plain(MaxRuns)}.")
            : listed.Count == 1
                ? [.. Enumerable.Range(0, replications).Select(step => (listed[0] + step) % (Seed.Max + 1))]
            : replications == 1 || replications == listed.Count ? listed
            : throw Refusal("The list of seeds gives the replications already. Give one seed, or leave this at 1.");
    }

    private static JsonObject Applying(Arguments arguments)
    {
        var values = arguments.ToJson();
        arguments.Ignored.ToList().ForEach(name => values.Remove(name));
        return values;
    }

    private static JsonObject WithSeed(JsonObject values, long seed) =>
        new(
            values.Select(pair => KeyValuePair.Create(pair.Key, pair.Key == Seed.Name ? seed : pair.Value?.DeepClone()))
        );

    // Two datasets may share a name.
    private static Dictionary<string, string> NamesOf(IEnumerable<(string Id, string Name)> files) =>
        files
            .Distinct()
            .GroupBy(file => file.Name)
            .SelectMany(alike =>
                alike.Select(
                    (file, index) =>
                        (
                            file.Id,
                            index == 0
                                ? file.Name
                                : string.Create(CultureInfo.InvariantCulture, $"{file.Name} ({index + 1})")
                        )
                )
            )
            .ToDictionary();

    private sealed class RememberingResolver(IDatasetResolver datasets) : IDatasetResolver
    {
        private readonly Dictionary<string, InputFile> known = [];

        public InputFile Resolve(string reference) =>
            known.GetValueOrDefault(reference) ?? (known[reference] = datasets.Resolve(reference));
    }
}
