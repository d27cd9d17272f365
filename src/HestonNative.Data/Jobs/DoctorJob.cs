namespace HestonNative.Data;

/// <summary>Surveys the numerical libraries.</summary>
internal sealed record DoctorJob(SparseBackend Backend, string Lapack)
{
    public static Command Command { get; } = new(null, [], Options.Libraries);

    public static Column<LibraryInfo>[] Columns { get; } =
    [
        new("job", found => found.Job),
        new("library", found => found.Name),
        new("status", found => found.Status),
        new("version", found => found.Version),
        new("path", found => found.Path),
        new("to_install", found => found.Advice),
    ];

    public static DoctorJob From(OptionValues values) => new(values.Get(Options.Backend), values.Get(Options.Lapack)!);

    public IEnumerable<LibraryInfo> Run() => LibraryInfo.Survey(Backend, Lapack);
}
