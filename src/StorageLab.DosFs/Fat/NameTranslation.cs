namespace StorageLab.DosFs.Fat;

/// <summary>How an entry without a long name is shown (Forin and Malan, section 3.2).</summary>
public enum NameTranslation
{
    /// <summary>The name is shown as DOS and Windows show it: README.TXT.</summary>
    Dos,

    /// <summary>The name is shown in lower case: readme.txt.</summary>
    Lower,

    /// <summary>The name is shown as one string of eleven characters, with no dot put in.</summary>
    Raw,
}
