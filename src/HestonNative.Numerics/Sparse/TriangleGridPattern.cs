using System.Collections.Concurrent;

namespace HestonNative.Numerics.Sparse;

/// <summary>
/// The element graph of a tensor grid whose cells are each cut into two triangles. Triangle 2 (i + rows j) + half lies in
/// row i and column j. Half 0 has its base on the cell's low row line, half 1 on the high one. With a rising cut, half 0
/// touches the cell's high column line; otherwise the low one.
/// </summary>
internal static class TriangleGridPattern
{
    private const int LargestCachedCells = 4096;

    // Patterns are immutable, so the cache changes no result.
    private static readonly ConcurrentDictionary<(int, int, bool), BlockPattern> Cache = new();

    public static BlockPattern Get(int rows, int columns, bool rising) =>
        (long)rows * columns > LargestCachedCells
            ? Build(rows, columns, rising)
            : Cache.GetOrAdd((rows, columns, rising), static key => Build(key.Item1, key.Item2, key.Item3));

    private static BlockPattern Build(int rows, int columns, bool rising)
    {
        int count = 2 * rows * columns;
        int[] rowStart = new int[count + 1],
            gridX = new int[count],
            gridY = new int[count];
        var neighbours = new List<int>(4 * count);
        for (int element = 0; element < count; element++)
        {
            int half = element % 2,
                i = element / 2 % rows,
                j = element / 2 / rows;
            int acrossBase = i + (half == 0 ? -1 : 1),
                acrossSide = j + (half == 0 == rising ? 1 : -1);
            neighbours.Add(element);
            neighbours.Add(element ^ 1);
            if (acrossBase >= 0 && acrossBase < rows)
            {
                neighbours.Add(2 * (acrossBase + rows * j) + 1 - half);
            }

            if (acrossSide >= 0 && acrossSide < columns)
            {
                neighbours.Add(2 * (i + rows * acrossSide) + 1 - half);
            }

            neighbours.Sort(rowStart[element], neighbours.Count - rowStart[element], null);
            (rowStart[element + 1], gridX[element], gridY[element]) = (neighbours.Count, i, j);
        }

        return new BlockPattern(rowStart, [.. neighbours], gridX, gridY);
    }
}
