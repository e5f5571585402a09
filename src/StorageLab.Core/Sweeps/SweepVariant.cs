using System.Text.Json.Nodes;
using StorageLab.Core.Parameters;

namespace StorageLab.Core.Sweeps;

/// <summary>One combination of a sweep's values, bound to the experiment's parameters.</summary>
internal sealed class SweepVariant
{
    private readonly Arguments arguments;

    public SweepVariant(Arguments arguments)
    {
        this.arguments = arguments;
        Values = arguments.ToJson();
        foreach (var name in arguments.Ignored)
        {
            Values.Remove(name);
        }
    }

    /// <summary>The values of the parameters that apply.</summary>
    public JsonObject Values { get; }

    /// <inheritdoc cref="Arguments.Files"/>
    public IReadOnlyDictionary<string, InputFile> Files => arguments.Files;

    public bool IsRandom => Uses(IntegerParameter.Seed);

    public bool Uses(Parameter parameter) => Values.ContainsKey(parameter.Name);

    /// <summary>Tells whether the parameter was given a value that does not apply.</summary>
    public bool Ignores(Parameter parameter) => arguments.Ignored.Contains(parameter.Name);

    /// <summary>Copies the values for one run. The seed is set only if the variant has one.</summary>
    public JsonObject ValuesWithSeed(long seed)
    {
        var copy = Values.DeepClone().AsObject();
        if (IsRandom)
        {
            copy[IntegerParameter.Seed.Name] = seed;
        }

        return copy;
    }
}
