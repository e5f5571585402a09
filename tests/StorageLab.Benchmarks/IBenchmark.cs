namespace StorageLab.Benchmarks;

/// <summary>A measurement that the program offers. Every implementation is found by reflection.</summary>
internal interface IBenchmark
{
    /// <summary>The name that selects it on the command line.</summary>
    string Name { get; }

    /// <summary>Measures, and yields each line of the report as soon as it is known.</summary>
    IEnumerable<string> Run();
}
