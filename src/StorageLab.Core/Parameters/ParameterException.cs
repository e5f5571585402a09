namespace StorageLab.Core.Parameters;

/// <summary>Faults by parameter name, so that a form can show each beside its field.</summary>
public sealed class ParameterException(IReadOnlyDictionary<string, string> errors)
    : InputException(string.Join(' ', errors.Select(error => $"{Quote(error.Key).Trim('\'')}: {error.Value}")))
{
    public ParameterException(Parameter parameter, string message)
        : this(new Dictionary<string, string> { [parameter.Name] = message }) { }

    public IReadOnlyDictionary<string, string> Errors => errors;

    /// <summary>Does some work and blames its input faults on one parameter.</summary>
    public static T Blame<T>(Parameter parameter, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault) when (fault is not ParameterException)
        {
            throw new ParameterException(parameter, fault.Message);
        }
    }
}
