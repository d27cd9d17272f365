namespace HestonNative.Data;

/// <summary>Something that a reader understood or assumed.</summary>
public sealed record Note
{
    internal Note(Phrase text, bool isWarning)
    {
        Phrase = text;
        IsWarning = isWarning;
    }

    /// <summary>A plain sentence.</summary>
    public string Text => Phrase.ToString();

    /// <summary>Whether it is a reason to doubt the result.</summary>
    public bool IsWarning { get; }

    /// <summary>The sentence, for a front end to word in its own terms.</summary>
    internal Phrase Phrase { get; }
}

internal static class NoteTexts
{
    /// <summary>The texts of the warnings among some notes, or those of the others.</summary>
    public static IEnumerable<string> Texts(this IEnumerable<Note> notes, bool areWarnings, Dialect dialect) =>
        notes.Where(note => note.IsWarning == areWarnings).Select(note => note.Phrase.In(dialect));
}
