using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Parquet;
using Parquet.Schema;

namespace HestonNative.Data;

/// <summary>Reads a Parquet file as a table whose first row names the columns.</summary>
internal static partial class ParquetTable
{
    // Runs of equal values pack into next to nothing, so the cells are limited too.
    private const long MostCells = CellGrid.MostBytes / sizeof(double);

    public static CellGrid Read(Reading reading, byte[] bytes)
    {
        try
        {
            // Everything is in memory, so nothing waits. Another thread keeps a caller's synchronisation context out of it.
            return Task.Run(() => ReadAsync(reading, bytes)).GetAwaiter().GetResult();
        }
        catch (Exception damaged) when (damaged is not (InvalidInputException or OutOfMemoryException))
        {
            throw TableFile.Unreadable($"{reading.Name} is not a readable Parquet file: {damaged.Message}", damaged);
        }
    }

    private static async Task<CellGrid> ReadAsync(Reading reading, byte[] bytes)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(new MemoryStream(bytes));
        DataField[] fields = reader.Schema.GetDataFields();
        List<Parquet.Meta.RowGroup> groups = reader.Metadata!.RowGroups;
        double Total(Func<Parquet.Meta.ColumnMetaData?, long?> size) =>
            groups.SelectMany(group => group.Columns).Sum(column => (double)(size(column.MetaData) ?? 0));
        if (
            groups.Sum(group => (double)group.NumRows) > CellGrid.MostRows
            || Total(column => column?.NumValues) > MostCells
            || Total(column => column?.TotalUncompressedSize) > CellGrid.MostBytes
        )
        {
            throw CellGrid.TooLarge($"{reading.Name}, once unpacked,");
        }

        var grid = new CellGrid(reading, 0) { HasTypedNumbers = true, LineShift = -1 };
        string[] names = Array.ConvertAll(fields, field => field.MaxRepetitionLevel > 0 ? field.Path[0] : field.Name);
        string[] zones = ZonesOf(reader);
        grid.Add(names, 1);
        int line = 1;
        long letters = 0;
        void CountLetters(int more) =>
            letters +=
                letters + more <= CellGrid.MostBytes / sizeof(char)
                    ? more
                    : throw CellGrid.TooLarge($"{reading.Name}, once unpacked,");
        for (int index = 0; index < groups.Count; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            List<List<string>> columns = [];
            foreach ((DataField field, string name) in fields.Zip(names))
            {
                try
                {
                    columns.Add(await ReadColumnAsync(group, field, zones, CountLetters));
                }
                catch (Exception fault) when (fault is not (InvalidInputException or OutOfMemoryException))
                {
                    grid.Unreadable[name] = fault.Message;
                    columns.Add([.. Enumerable.Repeat("#unreadable", (int)group.RowCount)]);
                }
            }

            for (int row = 0; row < group.RowCount; row++)
            {
                grid.Add(columns.ConvertAll(cells => cells[row]), ++line);
            }
        }

        return grid;
    }

    /// <summary>The library would pick the type by reflection, which code that is compiled ahead of time cannot do.</summary>
    private static Task<List<string>> ReadColumnAsync(
        ParquetRowGroupReader group,
        DataField field,
        string[] zones,
        Action<int> count
    )
    {
        async Task<List<string>> As<T>(Func<T, string> write)
            where T : struct
        {
            long length = group.GetMetadata(field)!.MetaData!.NumValues;
            (T[] Values, int[] Definitions, int[] Repetitions) column = (new T[length], new int[length], new int[length]);
            await group.ReadRawAsync<T>(field, column.Values, column.Definitions, column.Repetitions);
            return Cells(field, column, write, count);
        }

        // The library reads booleans that are stored as runs, as pages of version 2 have them, all as false.
        bool isPlain = group.GetMetadata(field)!.MetaData!.Encodings.Contains(Parquet.Meta.Encoding.PLAIN);
        bool isUtc = field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == true;
        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => As<double>(Plain),
            TypeCode.Single => As<float>(Plain),
            TypeCode.Decimal => As<decimal>(Plain),
            TypeCode.Int64 => As<long>(Plain),
            TypeCode.Int32 => As<int>(Plain),
            TypeCode.Int16 => As<short>(Plain),
            TypeCode.SByte => As<sbyte>(Plain),
            TypeCode.UInt64 => As<ulong>(Plain),
            TypeCode.UInt32 => As<uint>(Plain),
            TypeCode.UInt16 => As<ushort>(Plain),
            TypeCode.Byte => As<byte>(Plain),
            TypeCode.Boolean when isPlain => As<bool>(value => value.ToString()),
            TypeCode.Boolean => throw new NotSupportedException("it holds booleans in pages of version 2"),
            TypeCode.DateTime => As<DateTime>(value => (isUtc ? Local(value, zones) : Moment.Of(value, "")).Text),
            _ when field.ClrType == typeof(ReadOnlyMemory<char>) => As<ReadOnlyMemory<char>>(value => CellGrid.Clean(value.Span)),
            _ when field.ClrType == typeof(ReadOnlyMemory<byte>) => As<ReadOnlyMemory<byte>>(value =>
                CellGrid.Clean(Encoding.UTF8.GetString(value.Span))
            ),
            _ => throw new NotSupportedException($"it holds {field.ClrType.Name}"),
        };
    }

    /// <summary>Parquet keeps times in UTC. The zones in which they were meant stand in the schema that Arrow adds.</summary>
    private static string[] ZonesOf(ParquetReader reader)
    {
        byte[] schema = Convert.FromBase64String(reader.CustomMetadata.GetValueOrDefault("ARROW:schema", ""));
        IEnumerable<string> names = ZoneName().Matches(Encoding.Latin1.GetString(schema)).Select(match => match.Value);
        return [.. names.Distinct().Where(name => Zones.FromUtc(name, DateTime.UnixEpoch) is not null)];
    }

    /// <summary>Midnight in one of the file's zones is a date. Any other time is in its only zone, or else stays in UTC.</summary>
    private static Moment Local(DateTime utc, string[] zones)
    {
        Moment[] local = Array.ConvertAll(zones, zone => Zones.FromUtc(zone, utc)!.Value);
        return local.FirstOrDefault(moment => moment.Time is null || zones.Length == 1, Moment.Of(utc, "UTC"));
    }

    /// <summary>A text of the schema follows its length, and ends with a zero.</summary>
    [GeneratedRegex(@"(?<=\0\0\0)(?:[A-Z][\w/+-]{2,40}|[+-][0-9]{2}:[0-9]{2})(?=\0)")]
    private static partial Regex ZoneName();

    private static string Plain<T>(T number)
        where T : System.Numerics.INumber<T> => T.IsNaN(number) ? "" : number.ToString(null, CultureInfo.InvariantCulture);

    /// <summary>Only the values that are there are stored. Levels say which those are, and which belong to one row's list.</summary>
    private static List<string> Cells<T>(
        DataField field,
        (T[] Values, int[] DefinitionLevels, int[] RepetitionLevels) column,
        Func<T, string> write,
        Action<int> countLetters
    )
        where T : struct
    {
        List<string> cells = [];
        for (int k = 0, next = 0; k < column.Values.Length; k++)
        {
            string text =
                field.MaxDefinitionLevel == 0 || column.DefinitionLevels[k] == field.MaxDefinitionLevel
                    ? write(column.Values[next++])
                    : "";
            if (field.MaxRepetitionLevel > 0 && column.RepetitionLevels[k] > 0)
            {
                cells[^1] += $";{text}";
            }
            else
            {
                cells.Add(text);
            }

            countLetters(cells[^1].Length);
        }

        return cells;
    }
}
