using static System.FormattableString;

namespace HestonNative.Tests.Positions;

/// <summary>Every kind of trade, drawn at random and followed day by day through a still market, from its start until it has ended.</summary>
public class DailyAgeingTests
{
    private const double Spot = 100;
    private const double Dividend = 1.5;

    private static readonly HestonPricer Pricer = Support.Pricer(1e-5, greeks: true);

    private static readonly Dictionary<string, Func<Life, Trade>> Kinds = new()
    {
        ["call"] = life => new($"type=call;strike={life.Below}") { Payoff = Spot - life.Below },
        ["digital"] = life => new($"type=digital-put;strike={life.Above}") { Payoff = 1 },
        ["butterfly"] = life => new($"type=butterfly;strike={life.Above};wing=20") { Payoff = 20 - (life.Above - Spot) },
        ["stock"] = life =>
            new("type=stock;strike=") { HasDividend = true, Cash = day => day.AddDays(1) == life.ExDate ? Dividend : 0 },
        ["forward"] = life =>
            new($"type=forward;strike={life.Above}") { HasDividend = true, Payoff = Spot - Dividend - life.Above },
        ["american"] = _ => new("type=put;exercise=american;strike=92") { HasDividend = true },
        ["bermudan"] = life => new($"type=put;exercise=bermudan;exercise_times=DATES;strike={life.Below}"),
        ["barrier"] = life => new($"type=call;strike=90;upper_barrier={life.Above + 4};barrier_times=DATES") { Payoff = 10 },
        ["window"] = life => new("type=put;strike=110;lower_barrier=88;knock=in;rebate=2")
        {
            Payoff = 2,
            State = _ => $";barrier_start={life.Dates[0]:O};barrier_end={life.ExDate:O}",
        },
        ["barrier that is hit"] = life => new("type=put;strike=100;lower_barrier=110;rebate=3;barrier_times=DATES")
        {
            Cash = day => day == life.Dates[0] ? 3 : 0,
            State = day => day > life.Dates[0] ? $";touched={life.Dates[0]:O}" : "",
        },
        ["no-touch"] = _ => new("type=no-touch;lower_barrier=88;upper_barrier=110") { Payoff = 1 },
        ["arithmetic"] = life => Asian(life, "arithmetic"),
        ["geometric"] = life => Asian(life, "geometric"),
        ["forward start"] = life => new("type=put")
        {
            Payoff = 6.25,
            Unit = Spot,
            State = day => day > life.Dates[0] ? ";strike=106.25" : $";strike=1.0625;strike_time={life.Dates[0]:O}",
        },
        ["cliquet"] = life => OverResets(life, "type=cliquet;local_floor=0.06") with
        {
            Cash = day => life.Dates.Contains(day) ? 0.06 : 0,
        },
        ["variance swap"] = life => OverResets(life, "type=variance-swap;strike=0.04") with { Payoff = -0.04 },
        ["note that pays"] = life =>
            Note("autocall_level=110;coupon_level=90") with { Cash = day => life.Dates.Contains(day) ? 0.02 : 0 },
        ["note that owes"] = life => Note("autocall_level=115;coupon_level=110;memory=yes") with
        {
            State = day => $";missed_coupons={life.Dates.Count(date => date < day)}",
        },
        ["note that is called"] = life => Note("autocall_level=90") with { Payoff = 1.02, End = life.Dates[0] },
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Needs", "NativeSpeed")]
    public void A_rule_and_its_list_agree_and_each_days_change_is_the_time_decay_less_the_cash_paid(string kind)
    {
        var life = new Life(new Random(36 + kind.Sum(letter => letter)));
        Trade trade = Kinds[kind](life);
        DateOnly end = trade.End ?? life.Expiry;
        double SpotOn(DateOnly day) => trade.HasDividend && day >= life.ExDate ? Spot - Dividend : Spot;
        PricingRequest On(DateOnly day, string dates) => Days.Read(life.Row(trade, day, dates), day, SpotOn(day));

        for (DateOnly day = life.Start; day <= end; day = day.AddDays(1))
        {
            PricingRequest today = On(day, life.Rule);
            Assert.Equal(On(day, life.List), today);

            PriceResult price = Pricer.Ok(today.Contract, today.Market, today.Model);
            PricingRequest next = On(day.AddDays(1), life.Rule);
            bool isCalled = day == trade.End;
            double change = (isCalled ? 0 : Pricer.Ok(next.Contract, next.Market, next.Model).Price) - price.Price;
            double cash = trade.Cash(day) + (day == end ? trade.Payoff : 0);
            double error = 3e-5 * (trade.Unit ?? today.Unit);
            void AssertNear(double expected, double found, double slack, string what) =>
                Assert.True(
                    Math.Abs(found - expected) <= slack,
                    $"{what} is {found}, not {expected}, on {day:O}: {life.Row(trade, day, life.Rule)}"
                );

            // Decay is a rate, which itself changes within the day.
            double decay = price.Greeks!.Value.TimeDecay / 365;
            AssertNear(change + cash, decay, Math.Abs(decay) / 3 + error, "a day's time decay");
            AssertNear(change + cash, Days.Gain(today, days: 1), error, "a day's scenario");
            if (!isCalled)
            {
                PositionRisk risk = Days.Since(next, days: 1, SpotOn(day));
                Explanation since = risk.Exposure!.Change!.Value;
                Assert.True(risk.Price.Status == PriceStatus.Ok, risk.Price.Message);
                AssertNear(change, since.Actual, error, "the change since yesterday");
                AssertNear(change + cash, since.Time, error, "its time");
                AssertNear(-cash, since.Cash, 1e-9, "its cash");
            }
        }
    }

    private static Trade Asian(Life life, string kind) =>
        new($"type=call;strike={life.Below + 3};average={kind};average_times=DATES")
        {
            Payoff = Spot - life.Below - 3,
            State = day => $";past_fixings={string.Join(' ', life.Dates.Where(date => date < day).Select(_ => Spot))}",
        };

    private static Trade OverResets(Life life, string terms) =>
        new($"{terms};reset_times=RESETS")
        {
            State = day =>
                $";past_fixings={string.Join(' ', life.Dates.Prepend(life.Start).Where(date => date < day).Select(_ => Spot))}",
        };

    private static Trade Note(string levels) =>
        new($"type=autocall;strike=100;coupon=0.02;lower_barrier=85;autocall_times=DATES;{levels}") { Payoff = 1 };

    /// <summary>The terms, in which DATES or RESETS stands for the schedule, and what the trade does in the still market.</summary>
    private sealed record Trade(string Terms)
    {
        /// <summary>What it pays when it ends.</summary>
        public double Payoff { get; init; }

        /// <summary>What else it pays between a day's price and the next.</summary>
        public Func<DateOnly, double> Cash { get; init; } = _ => 0;

        /// <summary>The cells that a desk keeps up.</summary>
        public Func<DateOnly, string> State { get; init; } = _ => "";

        /// <summary>The day on which it is called.</summary>
        public DateOnly? End { get; init; }

        public double? Unit { get; init; }

        public bool HasDividend { get; init; }
    }

    /// <summary>A life of two or three periods of a rule. Its dates are worked out here day by day, and not by the library.</summary>
    private sealed class Life
    {
        public Life(Random random)
        {
            bool isWeekly = random.Next(3) > 0;
            Rule = isWeekly ? "weekly" : "monthly";
            Expiry = Weekday(new DateOnly(2026, 1 + random.Next(12), 1 + random.Next(25)));
            Start = Expiry.AddDays(-(isWeekly ? 15 + random.Next(9) : 45 + random.Next(20)));
            Dates =
            [
                .. from days in Enumerable.Range(-3, Expiry.DayNumber - Start.DayNumber + 4)
                let day = Start.AddDays(days)
                where isWeekly ? day.DayOfWeek == Expiry.DayOfWeek : day.Day == Expiry.Day
                where Weekday(day) >= Start.AddDays(isWeekly ? 4 : 7)
                select Weekday(day),
            ];
            ExDate = Dates[0].AddDays(2);
            Below = 90 + random.Next(4);
            Above = 107 + random.Next(4);
        }

        public string Rule { get; }

        public DateOnly Start { get; }

        public DateOnly Expiry { get; }

        public DateOnly[] Dates { get; }

        public DateOnly ExDate { get; }

        /// <summary>A level some days' moves below the spot.</summary>
        public int Below { get; }

        public int Above { get; }

        public string List => string.Join(' ', Dates.Select(date => $"{date:O}"));

        public string Row(Trade trade, DateOnly day, string dates) =>
            trade
                .Terms.Replace("DATES", dates, StringComparison.Ordinal)
                .Replace("RESETS", dates == Rule ? dates : $"{Start:O} {dates}", StringComparison.Ordinal)
            + trade.State(day)
            + (trade.HasDividend ? Invariant($";cash_dividends={ExDate:O}:{Dividend}") : "")
            + $";start_date={Start:O};expiry={Expiry:O}";

        private static DateOnly Weekday(DateOnly day) =>
            day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? Weekday(day.AddDays(1)) : day;
    }
}
