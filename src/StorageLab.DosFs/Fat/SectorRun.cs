namespace StorageLab.DosFs.Fat;

/// <summary>Consecutive sectors, which can be read or written in one request.</summary>
internal readonly record struct SectorRun(int First, int Count)
{
    /// <summary>Groups sorted sector numbers into runs without a gap.</summary>
    /// <param name="sectors">The numbers, in ascending order.</param>
    /// <param name="canExtend">Says whether a run may take in the sector that follows it. By default it may.</param>
    public static IEnumerable<SectorRun> Group(int[] sectors, Func<SectorRun, bool>? canExtend = null)
    {
        if (sectors.Length == 0)
        {
            yield break;
        }

        var run = new SectorRun(sectors[0], 1);
        for (var index = 1; index < sectors.Length; index++)
        {
            var isNext = sectors[index] == run.First + run.Count;
            if (isNext && (canExtend is null || canExtend(run)))
            {
                run = run with { Count = run.Count + 1 };
            }
            else
            {
                yield return run;
                run = new SectorRun(sectors[index], 1);
            }
        }

        yield return run;
    }
}
