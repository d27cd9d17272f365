"""The keywords of each function, with their types and their help.

This file is generated from the options of the C# jobs; docs/extending.md says how.
"""
from typing import Annotated, Literal, TypedDict

from ._types import Column, Items, Model, Number, Pairs, Path, Range, Table, Texts, Time, Times, Trained

PAIRS = {"column", "map", "where", "fix", "start", "range", "vary"}
LISTS = {"sensitivities", "ladder_spots", "ladder_vols", "strike", "modes", "nv", "nx", "degree", "backend", "lapack",
         "threads", "scheme", "step"}
RANGES = {"v_range", "x_range"}
REPEATED = {"ignore", "by"}
TABLES = {"leverage", "holidays", "curve", "scenarios"}
MODELS = {"model", "since", "prior"}


class Books(TypedDict, total=False):
    type: Annotated[Column,
                    "call, put, digital-call, digital-put, butterfly, one-touch, no-touch, asset-call, asset-put, "
                    "autocall, cliquet, variance-swap, stock or forward"]
    exercise: Annotated[Column, "european (default), american or bermudan"]
    spot: Annotated[Column, "price of the underlying"]
    strike: Annotated[Column, "strike price"]
    maturity: Annotated[Column, "years to expiry, or a tenor such as 3m"]
    expiry: Annotated[Column, "expiry date, counted Actual/365 from the valuation date"]
    start_date: Annotated[Column, "the day on which the trade began, after which the dates of a rule lie"]
    valuation_date: Annotated[Column, "today's date, with the time of day if expiry has one"]
    rate: Annotated[Column, "continuously compounded interest rate (default 0)"]
    dividend: Annotated[Column, "dividend yield or foreign rate (default 0)"]
    v0: Annotated[Column, "today's variance (20% volatility is 0.04)"]
    kappa: Annotated[Column, "speed of mean reversion; like theta, sigma and rho, it may be until:value pairs"]
    theta: Annotated[Column, "long-run variance"]
    sigma: Annotated[Column, "volatility of the variance"]
    rho: Annotated[Column, "correlation of spot and variance"]
    wing: Annotated[Column, "a butterfly's distance to its outer strikes"]
    exercise_times: Annotated[Column, "a Bermudan's times, separated by spaces; or daily, weekly or monthly"]
    lower_barrier: Annotated[Column, "barrier below the spot"]
    upper_barrier: Annotated[Column, "barrier above the spot"]
    knock: Annotated[Column, "out (default) or in"]
    rebate: Annotated[Column, "paid at the hit for out, at expiry for in"]
    barrier_times: Annotated[Column,
                             "the only times at which the barrier is watched, separated by spaces; or daily, weekly or "
                             "monthly"]
    barrier_start: Annotated[Column, "when the barrier's window opens"]
    barrier_end: Annotated[Column, "when the barrier's window closes"]
    barrier: Annotated[Column, "one barrier, whose side and knock barrier_type gives"]
    barrier_type: Annotated[Column, "down-and-out, down-and-in, up-and-out or up-and-in"]
    touched: Annotated[Column, "yes if the barrier was hit before today, or the date of the hit"]
    paid: Annotated[Column, "when a one-touch pays: hit (default) or expiry"]
    cash_dividends: Annotated[Column, "time:amount pairs, separated by spaces"]
    leverage: Annotated[Table, "a file with the columns maturity, spot and leverage: a factor on the spot's volatility"]
    settlement_days: Annotated[Column,
                               "business days from today to the premium's payment, and from expiry to delivery "
                               "(default 0)"]
    tenors: Annotated[Column,
                      "fixed (default), in which 1m is a twelfth of a year, or calendar months from the valuation date"]
    jump_rate: Annotated[Column, "Bates's jumps in a year (default 0)"]
    jump_mean: Annotated[Column, "the mean of the logarithm of a jump's factor"]
    jump_vol: Annotated[Column, "its standard deviation"]
    average: Annotated[Column, "arithmetic or geometric, for an Asian call or put"]
    average_times: Annotated[Column, "an Asian's fixings, separated by spaces; or daily, weekly or monthly"]
    past_fixings: Annotated[Column, "the spots of the fixings or resets that have passed, separated by spaces"]
    strike_time: Annotated[Column, "when a forward start's strike is set, to strike times the spot"]
    autocall_times: Annotated[Column, "an autocall's dates, of which the last is its maturity; or monthly or quarterly"]
    autocall_level: Annotated[Column, "the spot at or above which it is called, or one for each date"]
    coupon: Annotated[Column, "what each date pays, as a share of the notional"]
    coupon_level: Annotated[Column, "the spot at or above which a coupon is paid (default: the autocall level)"]
    memory: Annotated[Column, "yes if a coupon brings those that were missed"]
    missed_coupons: Annotated[Column, "how many have been missed so far (default 0)"]
    level_unit: Annotated[Column, "of an autocall's levels and barrier: spot (default), or percent of its strike"]
    reset_times: Annotated[Column,
                           "the dates of a cliquet or a variance swap, from the first on; or daily, monthly or "
                           "quarterly"]
    local_floor: Annotated[Column, "the least return that a cliquet pays for a period"]
    local_cap: Annotated[Column, "the most return that a cliquet pays for a period"]
    maturity_unit: Annotated[Column, "what a plain number in the maturity column counts: days, months or years"]
    strike_scale: Annotated[Column, "the factor between the file's strikes and the true ones, such as 1000"]
    price_unit: Annotated[Column, "cash, or underlying for prices in coin"]
    delta_type: Annotated[Column,
                          "of quotes by delta: spot, forward, spot-premium or forward-premium (default: the market's)"]
    atm: Annotated[Column, "of quotes by delta: delta-neutral (default) or forward"]
    butterfly: Annotated[Column, "of quotes by delta: smile (default) or market"]
    model: Annotated[Model, "the parameters, the market and any leverage, from what calibrate wrote"]
    holidays: Annotated[Table, "the weekdays that schedules by rule and settlement leave out"]


class Curves(TypedDict, total=False):
    curve: Annotated[Table, "rates by maturity, for the rows that have none of their own"]
    curve_type: Annotated[Column, "what a curve's numbers are: zero, par, discount, instantaneous, points or outright"]
    compounding: Annotated[Column, "of a curve's rates: continuous, simple, annual, semi-annual, quarterly or monthly"]
    day_count: Annotated[Column, "of a curve's rates: act/365, act/360 or 30/360"]
    rate_unit: Annotated[Column, "of the rates of a curve, or else of a chain: decimal, percent or bp"]
    curve_name: Annotated[Column, "which curve of several, by a word in its rows or its columns' names"]
    points_scale: Annotated[Column,
                            "forward points in a unit of the spot (default 10000, or 100 for a spot such as USDJPY)"]


class Tables(TypedDict, total=False):
    column: Annotated[Pairs, "the column, by name or number, that gives a field, such as strike=Basispreis"]
    map: Annotated[Pairs, "what a text in a field's cells means, such as type:CAL=call"]
    where: Annotated[Pairs, "keep only the rows with this text in a column"]
    ignore: Annotated[Texts, "a column that does not matter"]
    range: Annotated[str | None, "the only cells to read"]
    skip_unreadable: Annotated[bool | None, "go on even if most of a chain, or all of one side, cannot be read"]
    encoding: Annotated[str | None, "the encoding of a text file that is not UTF-8, such as windows-1252"]
    sheet: Annotated[str | None, "the sheet of a workbook, or the file of a zip archive"]
    decimal: Annotated[Literal["auto", "point", "comma"] | None,
                       "the decimal mark, where a file's own cells do not show it"]
    date_order: Annotated[Literal["auto", "dmy", "mdy"] | None, "how to read a date such as 01/02/2026"]


class Libraries(TypedDict, total=False):
    backend: Annotated[Literal["auto", "native", "umfpack", "managed", "pardiso"] | None,
                       "the sparse solver; managed loads no native numerical library"]
    lapack: Annotated[str | None, "the dense library (default auto)"]
    threads: Annotated[int | None, "how many threads to use (default all cores)"]


class Experiment(TypedDict, total=False):
    v0: Annotated[Number, "today's variance"]
    kappa: Annotated[Number, "the speed of mean reversion"]
    theta: Annotated[Number, "the long-run variance"]
    sigma: Annotated[Number, "the volatility of the variance"]
    rho: Annotated[Number, "the correlation"]
    spot: Annotated[Number, "today's spot"]
    rate: Annotated[Number, "the domestic rate"]
    dividend: Annotated[Number, "the foreign rate"]
    maturity: Annotated[Time, "the time to expiry, in years"]
    strike: Annotated[Items, "the strike, or a butterfly's middle one; the payoffs of a list are stepped together"]
    payoff: Annotated[Times, "your own payoff, linear between these points and level beyond them"]
    sides: Annotated[Literal["paper", "natural"] | None,
                     "natural ones converge to the true price, and are the default once you give a term of the problem"]
    v_range: Annotated[Range, "the domain in the variance (default 0.0025:0.5, or 0:5 with natural sides)"]
    x_range: Annotated[Range, "the domain in log(S/K) (default -5:5, or around the payoff with natural sides)"]
    weight_power: Annotated[Number,
                            "the power of the variance that weighs the integrals with natural sides (default -0.9)"]
    modes: Annotated[Items,
                     "mode counts, such as 8 or 4,8,12 or 1-25, or none for the full model alone (default 1-25, or to "
                     "the numerical rank; 12 in a profile)"]
    energy: Annotated[Number,
                      "in place of modes: the fewest POD modes that leave out only the square of this share of the "
                      "energy"]
    amplitudes: Annotated[Literal["optimal", "first-snapshot"] | None,
                          "what DMD's amplitudes are fitted to (default optimal)"]
    stable: Annotated[bool | None, "keep DMD's modes from growing"]
    train_until: Annotated[Time, "take snapshots only up to this time, so that the rest is a forecast"]


class Price(Books, Curves, Tables, Libraries, total=False):
    method: Annotated[Literal["auto", "pde", "fourier", "rom", "simulation"] | None,
                      "auto takes Fourier where it applies"]
    tolerance: Annotated[Number,
                         "the error allowed in each price that is computed, per unit of strike, or per unit paid for a "
                         "digital (default 1e-5)"]
    greeks: Annotated[bool | None, "add delta, gamma, vega, time_decay and implied_vol"]
    risk: Annotated[bool | None,
                    "add the Greeks, the derivatives in every parameter and rate, vanna, volga and american_vol"]
    sensitivities: Annotated[Items, "add only these columns of the risk, which is quicker"]
    rom: Annotated[Trained, "a trained model, for the prices that it covers; it gives no Greeks"]
    seed: Annotated[int | None, "seeds a simulation (default 1)"]


class Risk(Books, Curves, Tables, Libraries, total=False):
    quantity: Annotated[Column, "how many options are held; negative if they were sold"]
    notional: Annotated[Column, "the same as quantity, for a row that has none"]
    side: Annotated[Column, "buy (default) or sell, or long or short"]
    multiplier: Annotated[Column,
                          "the options in one unit of quantity, such as 100 (default 1, or 100 for an OCC symbol)"]
    scenarios: Annotated[Table,
                         "rows with a name and any of spot_change, vol_change, vol_change:TENOR:SHARE, days, "
                         "rate_change, v0_change and their like"]
    var: Annotated[Number,
                   "add the value at risk and the expected shortfall at a level such as 99%, with the scenarios as "
                   "equally likely days"]
    smile: Annotated[Literal["model", "sticky-strike", "sticky-moneyness"] | None,
                     "what stays fixed as the spot moves, in delta, gamma, the ladder and scenarios (default model)"]
    hedge: Annotated[int | None,
                     "add the N quoted options that leave the least vega by strike and expiry, and the shares that "
                     "then leave no delta"]
    since: Annotated[Model, "an earlier model.json, since which the change in value is explained"]
    by: Annotated[Texts, "add subtotals by a column of the book"]
    ladder_spots: Annotated[Items, "the ladder's changes of the spot, as shares of it; or none (default -10%:10%:1%)"]
    ladder_vols: Annotated[Items, "its changes of all the quotes, where 0.01 is a point (default -0.02 0 0.02)"]
    no_vega: Annotated[bool | None, "leave out vega by expiry and by quote"]
    method: Annotated[Literal["auto", "pde", "fourier", "rom", "simulation"] | None,
                      "auto takes Fourier where it applies"]
    tolerance: Annotated[Number,
                         "the error allowed in each price that is computed, per unit of strike, or per unit paid for a "
                         "digital (default 1e-5)"]


class Calibrate(Curves, Tables, Libraries, total=False):
    exercise: Annotated[Column, "european (default) or american, as listed stock options are"]
    type: Annotated[Column, "call or put, for a file of one type that does not say which"]
    spot: Annotated[Column, "price of the underlying"]
    valuation_date: Annotated[Column, "today's date, with the time of day if expiry has one"]
    expiry: Annotated[Column, "expiry date, counted Actual/365 from the valuation date"]
    maturity: Annotated[Column, "years to expiry, or a tenor such as 3m"]
    rate: Annotated[Column, "continuously compounded; implied from put-call parity if absent"]
    dividend: Annotated[Column, "dividend yield or foreign rate; implied too"]
    cash_dividends: Annotated[Column, "time:amount pairs, separated by spaces"]
    maturity_unit: Annotated[Column, "what a plain number in the maturity column counts: days, months or years"]
    tenors: Annotated[Column,
                      "fixed (default), in which 1m is a twelfth of a year, or calendar months from the valuation date"]
    strike_scale: Annotated[Column, "the factor between the file's strikes and the true ones, such as 1000"]
    price_unit: Annotated[Column, "cash, or underlying for prices in coin"]
    delta_type: Annotated[Column,
                          "of quotes by delta: spot, forward, spot-premium or forward-premium (default: the market's)"]
    atm: Annotated[Column, "of quotes by delta: delta-neutral (default) or forward"]
    butterfly: Annotated[Column, "of quotes by delta: smile (default) or market"]
    min_maturity: Annotated[Column, "default 7d for prices, none for volatilities"]
    max_maturity: Annotated[Column, "default none"]
    min_moneyness: Annotated[Column, "spot over strike; default 0.5 for prices, none for volatilities"]
    max_moneyness: Annotated[Column, "default 2 for prices, none for volatilities"]
    fix: Annotated[Pairs, "hold a parameter"]
    start: Annotated[Pairs, "a start to try besides those read off the quotes"]
    prior: Annotated[Model, "an earlier model.json to start from, and to stay near where the quotes say little"]
    weights: Annotated[str | None, "equal, spread, or the name of a column (default equal, but spread for a leverage)"]
    pieces: Annotated[Times, "times or dates at which kappa, theta, sigma and rho may change"]
    feller: Annotated[bool | None, "impose 2 kappa theta ≥ sigma²"]
    jumps: Annotated[bool | None, "also fit Bates's jumps"]
    leverage: Annotated[bool | None, "also fit a local leverage, with which the model reprices the quotes"]
    mixing: Annotated[Number, "multiply sigma by this before the leverage is fitted, from 0 to 1 (default 1)"]
    tolerance: Annotated[Number,
                         "the error allowed in each price that is computed, per unit of strike, or per unit paid for a "
                         "digital (default 1e-5)"]
    rom: Annotated[Trained, "a trained model, for the prices that it covers; it gives no Greeks"]


class Simulate(Curves, Tables, total=False):
    times: Annotated[Times, "the years, tenors or dates at which the paths are kept"]
    paths: Annotated[int | None, "how many paths to draw"]
    steps: Annotated[int | None, "the steps in a year (default 730, but at least 32 in all)"]
    seed: Annotated[int | None, "seeds a simulation (default 1)"]
    model: Annotated[Model, "the parameters, the market and any leverage, from what calibrate wrote"]
    spot: Annotated[Column, "price of the underlying"]
    rate: Annotated[Column, "continuously compounded interest rate (default 0)"]
    dividend: Annotated[Column, "dividend yield or foreign rate (default 0)"]
    cash_dividends: Annotated[Column, "time:amount pairs, separated by spaces"]
    valuation_date: Annotated[Column, "today's date, with the time of day if expiry has one"]
    tenors: Annotated[Column,
                      "fixed (default), in which 1m is a twelfth of a year, or calendar months from the valuation date"]
    v0: Annotated[Column, "today's variance (20% volatility is 0.04)"]
    kappa: Annotated[Column, "speed of mean reversion; like theta, sigma and rho, it may be until:value pairs"]
    theta: Annotated[Column, "long-run variance"]
    sigma: Annotated[Column, "volatility of the variance"]
    rho: Annotated[Column, "correlation of spot and variance"]
    jump_rate: Annotated[Column, "Bates's jumps in a year (default 0)"]
    jump_mean: Annotated[Column, "the mean of the logarithm of a jump's factor"]
    jump_vol: Annotated[Column, "its standard deviation"]
    leverage: Annotated[Table, "a file with the columns maturity, spot and leverage: a factor on the spot's volatility"]
    threads: Annotated[int | None, "how many threads to use (default all cores)"]


class Train(Libraries, total=False):
    exercise: Annotated[Literal["european", "american"] | None, "when the option may be exercised (default european)"]
    type: Annotated[Literal["call", "put"] | None, "the kind of option (default put)"]
    range: Annotated[Pairs, "for a parameter, rate, dividend, maturity or moneyness; the others keep their defaults"]
    tolerance: Annotated[Number, "the error allowed per unit of strike (default 1e-4 for european, 2e-4 for american)"]
    seed: Annotated[int | None, "seeds the sampling (default 1)"]
    v0: Annotated[Range, "(low, high), or one value"]
    kappa: Annotated[Range, "(low, high), or one value"]
    theta: Annotated[Range, "(low, high), or one value"]
    sigma: Annotated[Range, "(low, high), or one value"]
    rho: Annotated[Range, "(low, high), or one value"]
    rate: Annotated[Range, "(low, high), or one value"]
    dividend: Annotated[Range, "(low, high), or one value"]
    maturity: Annotated[Range, "(low, high), or one value"]
    moneyness: Annotated[Range, "(low, high), or one value"]


class Study(Experiment, Libraries, total=False):
    nv: Annotated[int | None, "cells in the variance"]
    nx: Annotated[int | None, "cells in the log-spot"]
    degree: Annotated[int | None, "the polynomial degree, from 1 to 6"]
    step: Annotated[Number, "the time step"]
    scheme: Annotated[Literal["euler", "sdirk2", "sdirk3"] | None, "the rule in time; the paper's is euler"]
    vary: Annotated[Pairs, "train on a range of kappa, theta, sigma, rho, rate or dividend, and test on unseen values"]
    samples: Annotated[int | None, "how many runs in that box to train on (default 16)"]
    sampling: Annotated[Literal["grid", "greedy"] | None,
                        "how those runs are chosen; greedy follows the model's own error estimate (default grid)"]
    export: Annotated[Path | None, "write the matrices, vectors, snapshots, mesh and modes as .mtx and .npy files"]


class Profile(Experiment, total=False):
    nv: Annotated[Items, "cells in the variance"]
    nx: Annotated[Items, "cells in the log-spot"]
    degree: Annotated[Items, "the polynomial degree, from 1 to 6"]
    backend: Annotated[Items, "the sparse solver; managed loads no native numerical library"]
    lapack: Annotated[Items, "the dense library (default auto)"]
    threads: Annotated[Items, "how many threads to use (default all cores)"]
    scheme: Annotated[Items, "the rule in time; the paper's is euler"]
    step: Annotated[Items, "the time step"]
