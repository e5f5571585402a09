// Much of a test is waiting for a process, a lease or a page, so a few at once keep two cores busy. More would starve them.
[assembly: CollectionBehavior(MaxParallelThreads = 2)]
