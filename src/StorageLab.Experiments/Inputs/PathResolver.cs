using StorageLab.Core;
using StorageLab.Experiments.Samples;

namespace StorageLab.Experiments.Inputs;

/// <summary>Datasets as the command line names them: a sample's id, or a file's path. Never use it for input from the network.</summary>
public sealed class PathResolver : IDatasetResolver
{
    public InputFile Resolve(string reference)
    {
        if (SampleCatalogue.All.FirstOrDefault(sample => sample.Id == reference) is { } sample)
        {
            return sample.File;
        }

        var quoted = InputException.Quote(reference);
        if (!File.Exists(reference))
        {
            throw new InputException(
                Directory.Exists(reference) ? $"{quoted} is a folder, not a file." : $"There is no file {quoted}."
            );
        }

        try
        {
            var file = OnDisk(reference);
            using var stream = file.Open();
            return stream.CanSeek
                ? file
                : throw new InputException(
                    $"{quoted} is a pipe, and a dataset is read more than once. Save it to a file first."
                );
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{quoted} cannot be opened: {cause.Message}", cause);
        }
    }

    private static InputFile OnDisk(string path) =>
        InputFile.FromPath(path) with
        {
            Beside = name =>
                Path.Combine(Path.GetDirectoryName(path) ?? "", name) is var other && File.Exists(other)
                    ? OnDisk(other)
                    : null,
        };
}
