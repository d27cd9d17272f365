using System.IO.Compression;
using System.Text;

namespace HestonNative.Cli.Tests;

/// <summary>Each spelling of a book must give the price of a put with spot 1,250.5, strike 1,200, rate 4.1% and half a year to run.</summary>
public class BookReadingTests : CommandTest
{
    private const string Plain = "note,type,spot,strike,maturity,rate\ncafé,put,1250.5,1200,0.5,0.041\n";

    private static readonly double Expected = new HestonPricer()
        .Price(new(OptionType.Put, 1200, 0.5), new(1250.5, 0.041), new(0.05, 2, 0.06, 0.5, -0.7))
        .Price;

    [Theory]
    [InlineData("type;spot;strike;maturity;rate\r\nP;1.250,50;1.200;0,5;4,1 %\r\n")]
    [InlineData("sep=;\nType; Spot ;STRIKE;Maturity (years);Rate (%)\nPut;1 250,5;1200;0,5;4,1\n")]
    [InlineData(
        "My book, as of Friday\n\nOption Type\tSpot Price\tStrike_Price\tT\tr\n\n put \t$1,250.50\t1,200\t6m\t4.1%\n\t\t\n"
    )]
    [InlineData("type|spot|strike|maturity (months)|rate (bp)\rp|1'250.5|1.2e3|6|410")]
    [InlineData("\"type\", \"spot\",\"strike\",maturity,rate,\n\"put\", \"1,250.5\",=\"1200\",.5,+0.041,\n# a comment\n")]
    [InlineData(
        "type  spot    strike  maturity  rate\n----  ------  ------  --------  -----\nput   1250.5  1200    0.5       0.041\n"
    )]
    [InlineData("type,spot,strike,maturity (in months),rate_bps\nput,1250.5,1200,6,410\n")]
    [InlineData("type,spot,strike,T (mths),rate (in percent)\nput,1250.5,1200,6,4.1\n")]
    [InlineData("type,spot,strike,maturity (business days),rate (basis points)\nput,1250.5,1200,126,410\n")]
    [InlineData("type,spot,strike,days (trading),rate (continuously compounded)\nput,1250.5,1200,126,0.041\n")]
    [InlineData("type,spot ($),strike,maturity (hours),rate (USD)\nput,1250.5,1200,4380,0.041\n")]
    [InlineData("```\ntype,spot,strike,maturity,rate\nｐｕｔ\0,１２５０．５,1200,0.5,0.041\n```\n")]
    public void Any_usual_spelling_gives_the_same_price(string text) =>
        Assert.Equal(Expected, Assert.Single(Price(Write("book.csv", text)).Numbers("price")), 1e-10);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Any_usual_encoding_keeps_the_text(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            Path.Combine(Folder, "book.csv"),
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain)]
        );
        if (!marked)
        {
            Price("@/book.csv").AssertRefused("--encoding");
        }

        Outcome outcome = Price(marked ? "@/book.csv" : $"@/book.csv --encoding {name}");
        Assert.Equal(("café", Expected), (outcome.Texts("note")[0], outcome.Numbers("price")[0]));
    }

    [Theory]
    [InlineData("2026-03-27")]
    [InlineData("27/03/2026")]
    [InlineData("3/27/26")]
    [InlineData("27.03.2026")]
    [InlineData("27-Mar-26")]
    [InlineData("Fri Mar 27 2026")]
    [InlineData("March 27th, 2026")]
    [InlineData("20260327")]
    [InlineData("46108")]
    [InlineData("2026-03-27T16:00:00-05:00")]
    public void Dates_count_actual_over_365(string expiry) =>
        Assert.Equal(
            Run($"price --type put --spot 100 --strike 100 --maturity 0.2 {Model} --format json").Numbers("price"),
            Price(Write("book.csv", $"type;spot;strike;expiry\nput;100;100;{expiry}\n") + " --valuation-date 2026-01-13")
                .Numbers("price")
        );

    [Theory]
    [InlineData("strike,expiry\n100,01/02/2027\n", "--date-order", "dmy")]
    [InlineData("strike;maturity\n1,200;1\n", "--decimal", "comma")]
    public void What_has_two_readings_is_an_error_until_a_flag_settles_it(string text, string flag, string choice)
    {
        string book = Write("book.csv", text) + " --type put --spot 100 --valuation-date 2026-01-01";
        Assert.Contains(flag, Price(book).Texts("message")[0]);
        Assert.Equal(0, Price($"{book} {flag} {choice}").Code);
    }

    [Fact]
    public void A_workbook_is_read_and_an_error_cell_is_no_default()
    {
        static string Row(int number, params string[] cells) =>
            $"<row r=\"{number}\">{string.Concat(cells.Select((cell, i) => $"<c r=\"{(char)('A' + i)}{number}\" " + (
            cell[0] == '#' ? $"t=\"e\"><v>{cell}</v></c>" : char.IsDigit(cell[0]) ? $"><v>{cell}</v></c>" : $"t=\"inlineStr\"><is><t>{cell}</t></is></c>")))}</row>";
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using (ZipArchive zip = ZipFile.Open(Path.Combine(Folder, "book.xlsx"), ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }

            Add(
                "xl/workbook.xml",
                $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Links}\"><sheets><sheet name=\"Book\" sheetId=\"1\" r:id=\"a\"/></sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + $"<Relationship Id=\"a\" Type=\"{Links}/worksheet\" Target=\"worksheets/sheet1.xml\"/></Relationships>"
            );
            Add(
                "xl/worksheets/sheet1.xml",
                $"<worksheet xmlns=\"{Main}\"><sheetData>{Row(1, "Title")}{Row(3, "type", "spot", "strike", "maturity", "rate")}"
                    + $"{Row(4, "put", "1250.5", "1200", "0.5", "0.041")}{Row(5, "put", "1250.5", "1200", "0.5", "#N/A")}</sheetData></worksheet>"
            );
        }

        Outcome outcome = Price("@/book.xlsx");
        Assert.Equal(Expected, (double)outcome.Json[0]!["price"]!);
        Assert.Contains("row 5: rate is '#N/A'", outcome.Texts("message")[1]);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("a,b\n1,2\n", "no header row")]
    [InlineData("type,spot,strike,maturity\n", "no rows")]
    [InlineData("type,spot,maturity\nput,100,1\n", "no column for strike")]
    [InlineData("type,spot,strike,Strike,maturity\nput,100,90,95,1\n", "both give strike")]
    [InlineData("type,spot,strike,maturity,barrier\nput,100,90,1,80\n", "lower_barrier or upper_barrier")]
    [InlineData(
        "note,type,spot,strike,maturity\n5\" pipe,put,100,90,1\nnext,put,100,90,1\n",
        "row 2: a quote mark is not closed"
    )]
    [InlineData("PK\u0003\u0004 cut off", "not a readable archive or xlsx")]
    public void A_file_that_cannot_be_read_is_refused_with_its_cause(string text, string words) =>
        Price(Write("book.csv", text)).AssertRefused(words);

    [Theory]
    [InlineData("v0 (vol)", "v0", "today's variance")]
    [InlineData("v0 (x1000)", "v0", "a unit that is not known")]
    [InlineData("dividend ($)", "dividend", "dividend yield")]
    [InlineData("rate (simple)", "rate", "continuously compounded")]
    public void A_column_that_says_it_holds_something_else_is_used_only_if_named(string name, string field, string words)
    {
        string book = Write("book.csv", $"type,spot,strike,maturity,{name}\nput,100,90,1,0.2\n");
        Price(book).AssertRefused(words);
        Assert.Equal(0, Price($"{book} --column {field}=5").Code);
    }

    [Theory]
    [InlineData("dividend", "$0.25", "not an amount of money")]
    [InlineData("rate (d)", "0.04", "no unit of time")]
    public void A_rate_is_neither_money_nor_a_time(string name, string cell, string words) =>
        Assert.Contains(
            words,
            Price(Write("book.csv", $"type,spot,strike,maturity,{name}\nput,100,90,1,{cell}\n")).Texts("message")[0]
        );

    [Fact]
    public void An_id_may_start_with_a_hash_and_a_comment_may_hold_a_quotation_mark() =>
        Assert.Equal(
            ["#1", "#2 b", "3"],
            Price(
                    Write(
                        "book.csv",
                        "# the 5\" desk\nid,type,spot,strike,maturity\n#1,put,100,90,1\n# it's \"late\n#2 b,put,100,95,1\n3,put,100,99,1\n"
                    )
                )
                .Texts("id")
        );

    [Theory]
    [InlineData("Type,Spot,Strike,T,IR,Divs,Am/Eu,eta\nput,1250.5,1200,0.5,4.1%,0,Eu,0.5\n")]
    [InlineData("""[{"type": "put", "spot": 1250.5, "strike": 1200, "maturity": "6m", "rate": 0.041}]""")]
    [InlineData("""{"spot": 1250.5, "rate": 0.041, "trades": [{"type": "put", "strike": 1200, "maturity": 0.5}]}""")]
    public void Synonyms_and_json_give_the_same_price(string text) =>
        Assert.Equal(Expected, Assert.Single(Price(Write("book", text)).Numbers("price")), 1e-10);

    [Theory]
    [InlineData("divdend", "0.03", "--column dividend=divdend")]
    [InlineData("Zins", "0.03", "'Zins' is not used, but it could give rate or dividend")]
    [InlineData("Ausuebung", "American", "--column exercise=Ausuebung")]
    [InlineData("is_american", "TRUE", "it seems to give exercise")]
    [InlineData("product", "American Put", "it seems to give exercise")]
    [InlineData("product", "Digital", "another type of contract")]
    [InlineData("KO level", "80", "lower_barrier or upper_barrier")]
    [InlineData("lower_barrier,Richtung", "80,down-and-in", "it seems to give knock")]
    [InlineData("Zahlungen", "0.25:2 0.75:2", "--column cash_dividends=Zahlungen")]
    [InlineData("due", "2027-06-18", "--column expiry=due --ignore maturity")]
    public void An_unused_column_that_could_change_the_price_stops_it_until_it_is_ignored(
        string names,
        string cells,
        string words
    )
    {
        string book =
            $"{Write("book.csv", $"type,spot,strike,maturity,{names}\nput,100,90,1,{cells}\n")} --valuation-date 2026-01-16";
        Price(book).AssertRefused(words);
        Assert.Equal(0, Price($"{book} --ignore \"{names.Split(',')[^1]}\" --tolerance 1e-3").Code);
    }

    [Fact]
    public void A_column_of_names_gets_no_warning() =>
        Assert.DoesNotContain(
            "warning",
            Price(Write("book.csv", "type,spot,strike,maturity,issuer\nput,100,90,1,American Express\n")).Errors
        );

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        using (FileStream sparse = File.Create(Path.Combine(Folder, "huge.csv")))
        {
            sparse.SetLength(600L << 20);
        }

        Price("@/huge.csv").AssertRefused("the limit is 512 MB");
    }

    private Outcome Price(string book) => Run($"price {book} {Model} --format json");
}
