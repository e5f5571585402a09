using StorageLab.Core;
using StorageLab.Experiments.Samples;

namespace StorageLab.Experiments.Inputs;

/// <summary>
/// Finds datasets as the command line names them: by a sample's id, or by a file's path. It opens any path that it is
/// given, so never use it for input from the network.
/// </summary>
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
            var file = CreateInputFile(reference);
            using var stream = file.Open();
            if (!stream.CanSeek)
            {
                throw new InputException(
                    $"{quoted} is a pipe, and a dataset is read more than once. Save it to a file first."
                );
            }

            return file;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{quoted} cannot be opened: {cause.Message}", cause);
        }
    }

    private static InputFile CreateInputFile(string path) =>
        InputFile.FromPath(path) with
        {
            Beside = name => FindSibling(path, name),
        };

    /// <summary>Finds a file that the one at <paramref name="path"/> names, or returns null if there is none.</summary>
    private static InputFile? FindSibling(string path, string name)
    {
        var siblingPath = Path.Combine(Path.GetDirectoryName(path) ?? "", name);
        return File.Exists(siblingPath) ? CreateInputFile(siblingPath) : null;
    }
}
