namespace StorageLab.Core;

/// <summary>
/// Turns a dataset parameter's value into a file: a path on the command line, a dataset id on the server.
/// </summary>
public interface IDatasetResolver
{
    /// <exception cref="InputException">There is no such dataset.</exception>
    InputFile Resolve(string reference);
}
