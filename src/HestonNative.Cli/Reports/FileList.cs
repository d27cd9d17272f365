using System.IO.Hashing;

namespace HestonNative.Cli.Reports;

/// <summary>
/// The files that one kind of report last wrote into a folder, each with its checksum. By it the next run knows which of the files
/// that it does not write again are ours and unchanged, and so may be removed.
/// </summary>
internal sealed class FileList(string folder, string kind)
{
    private const string Heading = "heston-files v1";

    private string Place => Path.Combine(folder, ".heston", $"{kind}.txt");

    /// <summary>Removes the last report's other files, and remembers the new ones.</summary>
    public void Replace(IEnumerable<string> paths)
    {
        string[] names = [.. paths.Select(path => Path.GetFileName(path))];
        foreach (string line in File.Exists(Place) ? File.ReadAllLines(Place) : [])
        {
            string name = Path.GetFileName(line[(line.IndexOf(' ', StringComparison.Ordinal) + 1)..]);
            if (!names.Contains(name) && line == LineOf(name))
            {
                File.Delete(Path.Combine(folder, name));
            }
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Place)!);
        using var list = new OutputFiles("", CancellationToken.None);
        list.WriteText(Place, string.Join('\n', [Heading, .. names.Select(LineOf).OfType<string>(), ""]));
        list.Commit();
    }

    /// <summary>Null for a link, a pipe or a device, which only the user can have put there.</summary>
    private string? LineOf(string name)
    {
        var file = new FileInfo(Path.Combine(folder, name));
        if (!file.Exists || file.LinkTarget is not null || file.Length == 0)
        {
            return null;
        }

        using FileStream contents = file.OpenRead();
        var hash = new XxHash3();
        hash.Append(contents);
        return $"{hash.GetCurrentHashAsUInt64():x16} {name}";
    }
}
