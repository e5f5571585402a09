using StorageLab.Core;
using StorageLab.Core.Parameters;
using StorageLab.Workloads.Streams;

namespace StorageLab.Experiments.Workloads;

/// <summary>The stream that the user asked for. A null name asks for the busiest.</summary>
internal sealed record StreamChoice(string? Name)
{
    private const int MaxSuggestions = 5;

    public bool IsWholeTrace => Name == StreamSet.Everything;

    /// <summary>Finds the stream in a list that has the busiest first.</summary>
    /// <exception cref="ParameterException">No stream has the name.</exception>
    public T FindIn<T>(IReadOnlyList<T> busiest, Func<T, string> getName)
        where T : class
    {
        if (Name is null)
        {
            return busiest[0];
        }

        if (busiest.FirstOrDefault(stream => getName(stream) == Name) is { } named)
        {
            return named;
        }

        var suggestions = string.Join(", ", busiest.Take(MaxSuggestions).Select(getName).Select(InputException.Quote));
        throw new ParameterException(
            StreamInput.Stream,
            $"The selected requests have no stream {InputException.Quote(Name)}. The busiest are {suggestions}."
        );
    }
}
