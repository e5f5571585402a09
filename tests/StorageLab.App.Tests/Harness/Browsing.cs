// Much of a test is waiting for a process or a lease, so two at once keep two cores busy.
[assembly: CollectionBehavior(MaxParallelThreads = 2)]

namespace StorageLab.App.Tests.Harness;

/// <summary>A browser and its server fill two cores by themselves, so the tests of this collection run alone.</summary>
[CollectionDefinition(nameof(Browsing), DisableParallelization = true)]
public sealed class Browsing;
