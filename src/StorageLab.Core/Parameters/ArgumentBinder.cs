using System.Text.Json;

namespace StorageLab.Core.Parameters;

/// <summary>Checks given text against declared parameters, and reports every fault at once.</summary>
internal sealed class ArgumentBinder(
    IReadOnlyList<Parameter> declared,
    IReadOnlyDictionary<string, string> given,
    IDatasetResolver datasets
)
{
    private readonly OrderedDictionary<string, object> values = [];
    private readonly Dictionary<string, string> applying = [];
    private readonly Dictionary<string, InputFile> files = [];
    private readonly List<Parameter> ignored = [];

    public static Arguments Bind(
        IReadOnlyList<Parameter> declared,
        IReadOnlyDictionary<string, string> given,
        IDatasetResolver datasets
    ) => new ArgumentBinder(declared, given, datasets).Bind();

    private static string TextOf(object value) => ParameterText.From(JsonSerializer.SerializeToNode(value));

    private Arguments Bind()
    {
        var errors = new OrderedDictionary<string, string>();
        foreach (var name in given.Keys.Except(declared.Select(parameter => parameter.Name)).Take(5))
        {
            errors[name] =
                $"There is no such parameter. The parameters are {string.Join(", ", declared.Select(p => p.Name))}.";
        }

        foreach (var parameter in declared)
        {
            try
            {
                Bind(parameter);
            }
            catch (InputException fault)
            {
                errors[parameter.Name] = fault.Message;
            }
        }

        return errors.Count == 0 ? new Arguments(values, files, ignored) : throw new ParameterException(errors);
    }

    private void Bind(Parameter parameter)
    {
        var value = GivenValue(parameter) ?? ImpliedValue(parameter) ?? SavedValue(parameter) ?? parameter.DefaultValue;
        if (!parameter.Applies(applying))
        {
            // The value stays on record, so that binding the recorded values again gives the same warning.
            if (value is not null && TextOf(value) != parameter.DefaultText)
            {
                values[parameter.Name] = value;
                ignored.Add(parameter);
            }

            return;
        }

        if (value is null)
        {
            if (parameter.Required)
            {
                throw new InputException(
                    parameter.When is null ? "A value is needed." : $"A value is needed when {parameter.When}."
                );
            }

            return;
        }

        values[parameter.Name] = value;
        applying[parameter.Name] = TextOf(value);
        if (parameter is DatasetParameter dataset && !dataset.IsBuiltIn((string)value))
        {
            files[parameter.Name] = Resolve(dataset, (string)value);
        }
    }

    private object? GivenValue(Parameter parameter)
    {
        if (!given.TryGetValue(parameter.Name, out var text))
        {
            return null;
        }

        if (!string.IsNullOrWhiteSpace(text))
        {
            return parameter.Parse(text.Trim());
        }

        // An empty shell variable must not quietly put the default, such as a sample trace, in place of the user's value.
        return parameter.DefaultValue is null
            ? null
            : throw new InputException($"A value is needed; the default is {parameter.DefaultText}.");
    }

    // Giving a parameter that applies only in one mode chooses that mode, unless other given parameters ask for another.
    private object? ImpliedValue(Parameter parameter)
    {
        var asked = declared
            .Where(other =>
                other.When?.Parameter == parameter.Name
                && !string.IsNullOrWhiteSpace(given.GetValueOrDefault(other.Name))
            )
            .Select(other => other.When!)
            .Distinct()
            .ToList();
        return
            asked.FindAll(condition => !condition.Negated) is [var mode]
            && !asked.Contains(mode with { Negated = true })
            ? parameter.Parse(mode.Value)
            : null;
    }

    private object? SavedValue(Parameter parameter) =>
        files
            .Values.Select(file => file.Settings.GetValueOrDefault(parameter.Name))
            .OfType<string>()
            .Select(parameter.Parse)
            .FirstOrDefault();

    private InputFile Resolve(DatasetParameter parameter, string reference)
    {
        try
        {
            return datasets.Resolve(reference);
        }
        catch (InputException fault) when (parameter.Choices.Count > 0)
        {
            throw new InputException($"{fault.Message} Use one of {parameter.Allowed}.", fault);
        }
    }
}
