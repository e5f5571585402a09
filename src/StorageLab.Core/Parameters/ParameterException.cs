namespace StorageLab.Core.Parameters;

/// <summary>Faults by parameter name, so that a form can show each beside its field.</summary>
public sealed class ParameterException(IReadOnlyDictionary<string, string> errors)
    : InputException(string.Join(' ', errors.Select(Describe)))
{
    public ParameterException(Parameter parameter, string message)
        : this(new Dictionary<string, string> { [parameter.Name] = message }) { }

    public IReadOnlyDictionary<string, string> Errors => errors;

    /// <summary>
    /// Calls <paramref name="work"/>, and rethrows any <see cref="InputException"/> as a fault of this parameter,
    /// unless it names a parameter already.
    /// </summary>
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

    private static string Describe(KeyValuePair<string, string> error)
    {
        // An unknown name is the user's own text, so it is cleaned as a value is, but shown without the quotes.
        var name = Quote(error.Key).Trim('\'');
        return $"{name}: {error.Value}";
    }
}
