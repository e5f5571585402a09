namespace StorageLab.Experiments.Reproductions;

/// <summary>The run that checks a claim. Its settings are NAME=VALUE, with spaces between them.</summary>
public sealed record Setup(string Experiment, string Settings = "")
{
    public IReadOnlyDictionary<string, string> Parameters =>
        Settings
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('='))
            .ToDictionary(parts => parts[0], parts => parts[1]);

    public override string ToString() => $"{Experiment} {Settings}".TrimEnd();
}
