using System.Collections.Concurrent;

namespace HestonNative.Data;

/// <summary>The leverage tables that a book's rows name, each read once. It can be shared between threads.</summary>
/// <param name="options">How they are read.</param>
/// <param name="folder">The book's folder, in which a name is looked for first.</param>
internal sealed class LeverageFiles(ReadOptions options, string folder = "")
{
    private const int MostTables = 1000;

    private readonly ConcurrentDictionary<string, Lazy<Leverage>> _tables = [];

    /// <summary>The same for a book in a file.</summary>
    public LeverageFiles Beside(string book) => new(options, Path.GetDirectoryName(book) ?? "");

    public Leverage Named(string name)
    {
        Models.Require.Between("the number of leverage tables", _tables.ContainsKey(name) ? 1 : _tables.Count + 1, 1, MostTables);
        return _tables.GetOrAdd(name, _ => new(() => LeverageTable.Load(Place(name), options))).Value;
    }

    private string Place(string name) => Path.Combine(folder, name) is var beside && File.Exists(beside) ? beside : name;
}
