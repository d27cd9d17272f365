namespace HestonNative.Data;

/// <summary>One of some parts of a job, counting from 0.</summary>
internal sealed record Shard(int Index, int Count)
{
    public const int MostShards = 100_000;

    /// <summary>The whole job.</summary>
    public static Shard Whole { get; } = new(0, 1);

    public static Shard Read(Cell cell)
    {
        int[] parts = Array.ConvertAll(cell.Text.Split('/'), part => int.TryParse(part, out int number) ? number : -1);
        return parts is [>= 0, <= MostShards] && parts[0] < parts[1]
            ? new(parts[0], parts[1])
            : throw cell.Bad($"I/N with I from 0 to N − 1, and N at most {MostShards}");
    }

    public override string ToString() => $"{Index}/{Count}";
}
