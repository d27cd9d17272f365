namespace HestonNative.Data;

/// <summary>Reads a file as the other jobs would, and gives what was understood. Reading is all that it does, so it has no record.</summary>
internal static class ReadJob
{
    public static readonly Option<TableKind> As = new(
        "as",
        Syntax.Choice<TableKind>(),
        "what the file is; auto goes by its header"
    );

    public static readonly Command Command = new(
        Options.File,
        [
            As,
            .. ChainFields.Given.ExceptBy(Book.Fields.Select(one => one.Name), one => one.Name).Select(Option.Of),
            CalibrateJob.Weights,
        ],
        Options.Books,
        Options.Curves,
        Options.Tables,
        Options.Libraries
    );

    public static CleanTable Run(OptionValues values, CancellationToken cancellation)
    {
        CleanTable table = Read(values, cancellation);
        values.RequireColumnsFound();
        return table;
    }

    private static CleanTable Read(OptionValues values, CancellationToken cancellation)
    {
        Source file = values.Need(Options.File);
        switch (values.Get(As) is not TableKind.Auto and var named ? named : Guess(values, file))
        {
            case TableKind.Curve:
                return CleanTable.Of(Curves.Read(file, values.ForTable(CurveFields.Given, CurveFields.Columns)));
            case TableKind.Chain:
                return Cleaned(CalibrateJob.ReadChain(values, cancellation));
            default:
                var input = BookInput.From(values);
                return CleanBook.Of(new(file, input.Reading, Book.Readable), input.Fallbacks, cancellation);
        }
    }

    private static CleanTable Cleaned(Chain chain) =>
        CleanChain.Of(
            chain.Listing,
            chain.Outcomes.Select(one => (one.Quote, one.Reason is null ? null : SkipReasons.OfFit(one.Reason))),
            chain.Notes
        );

    private static TableKind Guess(OptionValues values, Source file) =>
        TableKinds.Guess(
            file,
            values.ForTable([Field.Type, Field.Strike], [.. BookFields.All, .. ChainFields.Columns, .. CurveFields.Columns])
        );
}
