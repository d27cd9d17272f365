"""Runs QuantLib for the peer benchmark: one JSON request a line in, one JSON answer a line out.

Every price builds its own process, model and engine, as a new parameter set requires. Only that work is timed.
"""
import json
import sys
import time
from typing import Any, Callable

import QuantLib as ql

Request = dict[str, Any]

TODAY = ql.Date(5, 1, 2026)
DAY_COUNT = ql.Actual365Fixed()


def flat(rate: float) -> Any:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAY_COUNT))


def heston(request: Request, rates: Any, dividends: Any) -> Any:
    spot = ql.QuoteHandle(ql.SimpleQuote(request["spot"]))
    return ql.HestonModel(ql.HestonProcess(rates, dividends, spot, *request["model"]))


def price(request: Request) -> dict[str, float]:
    """A finite-difference price on the request's grid of time steps, spots and variances. Only a vanilla has jumps."""
    rates, dividends = flat(request["rate"]), flat(request["dividend"])
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if request["call"] else ql.Option.Put, request["strike"])
    expiry = TODAY + request["days"]
    exercise = ql.AmericanExercise(TODAY, expiry) if request["american"] else ql.EuropeanExercise(expiry)
    settings = (*request["grid"], request["damping"], getattr(ql.FdmSchemeDesc, request["scheme"])())
    if len(request["model"]) > 5:
        option, spot = ql.VanillaOption(payoff, exercise), ql.QuoteHandle(ql.SimpleQuote(request["spot"]))
        bates = ql.BatesModel(ql.BatesProcess(rates, dividends, spot, *request["model"]))
        option.setPricingEngine(ql.FdBatesVanillaEngine(bates, *settings))
    elif request["barrier"] is None:
        option = ql.VanillaOption(payoff, exercise)
        option.setPricingEngine(ql.FdHestonVanillaEngine(heston(request, rates, dividends), *settings))
    else:
        side = ql.Barrier.UpOut if request["barrier"] > request["spot"] else ql.Barrier.DownOut
        option = ql.BarrierOption(side, request["barrier"], 0, payoff, exercise)
        option.setPricingEngine(ql.FdHestonBarrierEngine(heston(request, rates, dividends), *settings))
    return {"value": option.NPV()}


def calibrate(request: Request) -> dict[str, float]:
    """Levenberg-Marquardt on implied volatility, as in QuantLib's DAX test. The value is the RMSE in points."""
    quotes = request["quotes"]
    pillars = sorted({(quote["days"], quote["rate"]) for quote in quotes})
    dates = [TODAY] + [TODAY + days for days, _ in pillars]
    rates = ql.YieldTermStructureHandle(ql.ZeroCurve(dates, [pillars[0][1]] + [rate for _, rate in pillars], DAY_COUNT))
    dividends = flat(0)
    model = heston(request, rates, dividends)
    engine = ql.AnalyticHestonEngine(model, 64)
    helpers = [
        ql.HestonModelHelper(
            ql.Period(quote["days"], ql.Days), ql.NullCalendar(), request["spot"], quote["strike"],
            ql.QuoteHandle(ql.SimpleQuote(quote["vol"])), rates, dividends, ql.BlackCalibrationHelper.ImpliedVolError)
        for quote in quotes
    ]
    for helper in helpers:
        helper.setPricingEngine(engine)
    model.calibrate(helpers, ql.LevenbergMarquardt(1e-8, 1e-8, 1e-8), ql.EndCriteria(400, 40, 1e-8, 1e-8, 1e-8))
    return {"value": 100 * (sum(helper.calibrationError() ** 2 for helper in helpers) / len(helpers)) ** 0.5}


def leverage(request: Request) -> dict[str, float]:
    """The Fokker-Planck fit to a smooth surface, which is that of Heston's model itself. The value is L at the spot."""
    spot, rates, dividends = request["spot"], flat(request["rate"]), flat(request["dividend"])
    model = heston(request, rates, dividends)
    smooth = ql.HestonBlackVolSurface(ql.HestonModelHandle(model))
    dates, strikes = [TODAY + days for days in request["days"]], [spot * 1.04 ** k for k in range(-18, 11)]
    vols = ql.Matrix([[smooth.blackVol(date, strike) for date in dates] for strike in strikes])
    surface = ql.BlackVarianceSurface(TODAY, ql.NullCalendar(), dates, strikes, vols, DAY_COUNT)
    surface.setInterpolation("bicubic")
    surface.enableExtrapolation()
    local = ql.NoExceptLocalVolSurface(ql.BlackVolTermStructureHandle(surface), rates, dividends, spot, 0.2)
    local.enableExtrapolation()
    grid = ql.HestonSLVFokkerPlanckFdmParams(
        101, 51, 200, 50, 100.0, 5, 2, 0.1, 1e-4, 10000, 1e-5, 1e-5, 2.5e-6, 1.0, 0.1, 0.9, 1e-5,
        ql.FdmHestonGreensFct.Gaussian, ql.FdmSquareRootFwdOp.Log, ql.FdmSchemeDesc.ModifiedCraigSneyd())
    fitted = ql.HestonSLVFDMModel(local, model, dates[-1], grid, False, [], request["mixing"])
    return {"value": fitted.leverageFunction().localVol(dates[0], spot, True)}


def main() -> None:
    ql.Settings.instance().evaluationDate = TODAY
    jobs: dict[str, Callable[[Request], dict[str, float]]] = {
        "price": price, "calibrate": calibrate, "leverage": leverage}
    print(json.dumps({"version": ql.__version__}), flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        start = time.perf_counter()
        try:
            answer = jobs[request["job"]](request)
        except RuntimeError:
            answer = {}
        seconds = time.perf_counter() - start
        finite = {key: value for key, value in answer.items() if abs(value) < 1e300}
        print(json.dumps({**finite, "seconds": seconds}), flush=True)


if __name__ == "__main__":
    main()
