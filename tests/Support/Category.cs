namespace StorageLab.Testing;

/// <summary>
/// The trait of a test that takes long or needs more than the SDK. <c>dotnet test</c> leaves such tests out unless it
/// is given <c>-p:AllTests=true</c> or a filter. Tests.props lists the same values.
/// </summary>
internal static class Category
{
    public const string Name = "Category";

    /// <summary>The test drives pages in Chromium.</summary>
    public const string Browser = "Browser";

    /// <summary>The test starts a PostgreSQL cluster.</summary>
    public const string Postgres = "Postgres";

    /// <summary>The test kills a process, fills a disk, or tries many kinds of damage.</summary>
    public const string Fault = "Fault";

    /// <summary>The test compares with the public data, or simulates at length to compare with a reference.</summary>
    public const string Accuracy = "Accuracy";

    /// <summary>The test works with another program, such as fio, mtools or SciPy.</summary>
    public const string Interop = "Interop";

    /// <summary>The test goes through a long flow, such as one with a server of its own.</summary>
    public const string EndToEnd = "EndToEnd";
}
