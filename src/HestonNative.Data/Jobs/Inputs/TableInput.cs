namespace HestonNative.Data;

/// <summary>What the options say about how a job's tables are read, and the curves that serve beside them.</summary>
internal static class TableInput
{
    /// <summary>The values of some fields, and the columns of others.</summary>
    public static ReadOptions ForTable(this OptionValues values, IEnumerable<Field> given, Field[] columns) =>
        values.ForAnyTable() with
        {
            Values = values.TextsOf(given),
            Columns = values.Has(Options.Column) ? NamedColumns(values, columns) : [],
            Maps = Array.ConvertAll(values.All(Options.Map), map => MapOf(map, columns)),
            Range = values.Get(Options.Range),
            Sheet = values.Get(Options.Sheet),
            SkipsUnreadable = values.Get(Options.SkipUnreadable),
            IsFrame = values.Get(Options.Frame),
        };

    /// <summary>For a book or a chain. A column that is named for a field that the curve shares may be the curve's.</summary>
    public static ReadOptions ForMainTable(this OptionValues values, IEnumerable<Field> given, Field[] columns)
    {
        if (!values.Has(Options.Curve))
        {
            return values.ForTable(given, columns);
        }

        ReadOptions options = values.ForTable(given, [.. columns, .. CurveFields.Columns]);
        return options.Only([.. given, .. columns]) with
        {
            OptionalColumns = [.. options.Columns.Where(named => CurveHas(values, named.Value)).Select(named => named.Key)],
        };
    }

    /// <summary>For a table beside the book, whose sheet and columns are not its own.</summary>
    public static ReadOptions ForSideTable(this OptionValues values) =>
        values.ForAnyTable() with
        {
            Values = values.TextsOf([Field.ValuationDate]),
            IsSideTable = true,
        };

    /// <summary>Reads the curve, if there is one.</summary>
    /// <param name="values">The options.</param>
    /// <param name="ofMainTable">The columns of the book or the chain, if there is one. The sheet and the range are then its own.</param>
    /// <param name="today">The date of the chain or the fit, which serves if the options give none.</param>
    /// <param name="spot">Its spot, likewise.</param>
    public static Curves? ReadCurves(this OptionValues values, Field[]? ofMainTable, Moment? today, double? spot)
    {
        if (values.Get(Options.Curve) is not { } file)
        {
            Field? idle = Array.Find(CurveFields.Settings, one => one != CurveFields.Unit && values.TextOf(one) is not null);
            return idle is null ? null : throw idle.Missing($"{idle.Named} describes a curve, so it needs {Options.Curve.Named}");
        }

        ReadOptions options = values
            .ForTable(CurveFields.Given, [.. CurveFields.Columns, .. ofMainTable ?? []])
            .Only([.. CurveFields.Columns, .. CurveFields.Given]);
        options = (ofMainTable is null ? options : Beside(ofMainTable, options, values)).OrMarket(today, spot);
        var curves = Curves.Read(file, options);
        bool IsGivenTwice(Field field) => curves.Of(field) is not null && values.TextOf(field) is not null;
        return IsGivenTwice(Field.Rate) || IsGivenTwice(Field.Dividend)
            ? throw Options.Curve.Conflict(
                $"{Options.Curve.Named} already gives what {Phrase.Option("rate")} or {Phrase.Option("dividend")} gives; drop one of them"
            )
            : curves;
    }

    /// <summary>Each table takes the filters and the ignored columns that it has. Once all are read, a name that none had is refused.</summary>
    public static void RequireColumnsFound(this OptionValues values)
    {
        ReadOptions options = values.ForAnyTable();
        IEnumerable<string> names = options.Where.Select(filter => filter.Column).Concat(options.Ignore);
        if (names.FirstOrDefault(name => options.FoundColumns?.Contains(name) == false) is { } lost)
        {
            Option asker = options.Ignore.Contains(lost) ? Options.Ignore : Options.Where;
            throw new InvalidInputException(ErrorCode.Unknown, asker.Name, $"no table has the column '{lost}' of {asker.Named}");
        }
    }

    private static ReadOptions ForAnyTable(this OptionValues values) =>
        new()
        {
            Encoding = values.Get(Options.Encoding),
            DecimalMark = values.Get(Options.Decimal),
            DateOrder = values.Get(Options.DateOrder),
            Where = Array.ConvertAll(values.All(Options.Where), FilterOf),
            Ignore = values.All(Options.Ignore),
            FoundColumns = values.Given.Count(one => one.Option.Kind == ValueKind.Table) == 1 ? null : values.FoundColumns,
        };

    private static RowFilter FilterOf(string filter) =>
        filter.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] column, var text]
            ? new(column, text)
            : throw Options.Where.Invalid($"{Options.Where.Named} is '{filter}'; it must be COLUMN=TEXT");

    private static Dictionary<string, string> NamedColumns(OptionValues values, Field[] columns) =>
        values.Pairs(Options.Column, columns.Select(field => field.Name)).ToDictionary(pair => pair.Key, pair => pair.Value.Text);

    /// <summary>The text may hold colons and equals signs, and the value may be empty.</summary>
    private static CellMap MapOf(string map, Field[] fields)
    {
        if (
            map.Split(':', 2) is [var name, var rest]
            && rest.LastIndexOf('=') is >= 0 and var equals
            && Field.Called(name, fields) is { } known
        )
        {
            return new(known.Name, rest[..equals].Trim(), rest[(equals + 1)..].Trim());
        }

        string names = string.Join(", ", fields.Select(field => field.Name).Distinct());
        throw Options.Map.Invalid(
            $"{Options.Map.Named} is '{map}'; it must be FIELD:TEXT=VALUE, as in type:CAL=call, for one of {names}"
        );
    }

    /// <summary>A column that is named for a field of both tables is the main table's, unless the curve has it.</summary>
    private static ReadOptions Beside(Field[] ofMainTable, ReadOptions options, OptionValues values) =>
        options with
        {
            Sheet = null,
            Range = null,
            IsFrame = false,
            IsSideTable = true,
            Columns = options
                .Columns.Where(named => !ofMainTable.Any(field => field.Name == named.Key) || CurveHas(values, named.Value))
                .ToDictionary(),
        };

    private static bool CurveHas(OptionValues values, string column)
    {
        if (int.TryParse(column, out _))
        {
            return false;
        }

        var options = new ReadOptions
        {
            Encoding = values.Get(Options.Encoding),
            Columns = new Dictionary<string, string> { [Field.Rate.Name] = column },
        };
        var reading = new Reading(values.Need(Options.Curve), options, [Field.Rate]);
        var grid = TableFile.Read(reading, cells => Curves.Score(cells, reading));
        return Table.FindHeader(grid, cells => cells.Count(reading.IsNamed)).Score > 0;
    }
}
