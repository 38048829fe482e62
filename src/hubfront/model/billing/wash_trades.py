"""A net meter cannot buy and sell at once. Such a *wash trade* would raise the purchases that
sales are credited against.

    buy ≤ most · buying            sell ≤ most · (1 − buying)            buying ∈ {0, 1}
    buy ÷ most + sell ÷ most ≤ 1           which follows, and stays in a relaxation

A year of such decisions is slow, so only the steps in which a wash trade could gain get one. With

    margin = buy.price + cheapest tier − sell.price
    premium = credit · (buy.price + cheapest tier) − sell.price

undoing a unit of a wash trade saves at least its step's margin, and takes the credit from at most
one unit, which loses that unit's premium. Where the margin is no less than every premium at stake,
the linear problem thus has an optimum with no wash trade. That holds for any flat price.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from hubfront.model.billing.site import MeteredSite
from hubfront.model.billing.tiers import energy_prices
from hubfront.model.builder import NO_LIMIT, STEP
from hubfront.model.ledger import Expression
from hubfront.solve.problem import Switching
from hubfront.time.billing import Periods

# The dimension of the steps to which a rule against wash trades applies.
_WASH = "wash"
# Relative tolerance for equal prices, since averaging a series leaves rounding errors.
_ROUNDING = 1e-12


def forbid_wash_trades(site: MeteredSite, periods: Periods, tiered: np.ndarray) -> None:
    """Forbid buying and selling at once, in the steps where doing so could gain.

    ``periods`` are those of netting, and ``tiered`` is the cheapest tier's price per step.
    """
    builder, name = site.builder, site.name
    gains = _gains_on_bill(site, periods, tiered) | _gains_elsewhere(site)
    if not gains.any():
        return
    buy, sell = builder.flows[name, "buy"], builder.flows[name, "sell"]
    most_bought = np.minimum(builder.most_traded(name, "buy"), site.most_drawn)
    surplus = (site.most_supplied - site.least_drawn).clip(min=0)
    most_sold = np.minimum(builder.most_traded(name, "sell"), surplus)

    def require(rule: str, excess: Expression, steps: np.ndarray) -> None:
        if steps.any():
            rows = builder.take(excess, np.flatnonzero(steps), _WASH)
            builder.require(f"{name} {rule}", rows <= 0)

    # These rows stay in a relaxation, and let bound tightening shrink the big-Ms below.
    limits = zip(site.purchase_limits(), site.sale_limits(), strict=True)
    for number, (drawn, supplied) in enumerate(limits):
        require(f"buys for the site {number}", buy - drawn, gains)
        require(f"sells from the site {number}", sell - supplied, gains & (most_sold > 0))
    require("has no surplus", sell, gains & (most_sold == 0))
    if (both := gains & (most_bought > 0) & (most_sold > 0)).any():
        label, upper = f"{name} buying", builder.along(STEP, 1.0 * both)
        buying = builder.new(label, builder.snapshots, upper=upper, integer=True)
        builder.switching[label] = Switching.DROPPED_WITH_CUTS
        bought, sold = (builder.along(STEP, x.clip(max=NO_LIMIT)) for x in (most_bought, most_sold))
        require("buys one way", buy - buying * bought, both)
        require("sells one way", sell - (1 - buying) * sold, both)
        limited = both & (most_bought < NO_LIMIT) & (most_sold < NO_LIMIT)
        ratio = np.divide(most_bought, most_sold, out=np.zeros(len(both)), where=limited)
        require("shares the step", buy + sell * builder.along(STEP, ratio) - bought, limited)


def _gains_on_bill(site: MeteredSite, periods: Periods, tiered: np.ndarray) -> np.ndarray:
    """Per step, whether a wash trade could lower the bill."""
    builder, market, time = site.builder, site.market, site.builder.time
    assert market.buy and market.sell and market.sell.net_metering
    rules = market.sell.net_metering
    rises = np.diff(energy_prices(builder, market), axis=0) > 0
    by_peak = np.logical_or.accumulate([tier.up_to_hours is not None for tier in market.buy.tiers])
    if rises[by_peak[:-1].astype(bool)].any():  # a higher peak would lengthen a cheap block
        return np.ones(len(time), dtype=bool)
    price = builder.per_step(market.buy.price).to_numpy() + tiered
    paid = builder.per_step(market.sell.price).to_numpy()
    margin, premium = price - paid, rules.credit * price - paid
    rounding = _ROUNDING * (abs(price) + abs(paid)).max()
    if market.sell.price == 0:  # all sales are credited, so the credits fall with the purchases
        return margin < premium - rounding
    gains = margin < premium.clip(min=0) - rounding

    # Other steps lose their credit only where the purchases may fall short of the sales.
    by_month = rules.netting == "month"
    supplied = site.most_supplied if by_month else site.most_generated
    binds = periods.hours(time) @ (supplied - site.least_drawn) > 0
    credited = (site.most_supplied > site.least_drawn)[time.step] & binds[periods.of]
    best = np.zeros(len(periods))
    np.maximum.at(best, periods.of[credited], premium[time.step[credited]])
    at_stake = np.zeros(len(time))
    np.maximum.at(at_stake, time.step, best[periods.of])
    if market.bill.minimum is not None and not by_month and len(builder.months) > len(periods):
        margin = margin.clip(max=0)  # in a month that is topped up, undoing it saves nothing
    return gains | (margin < at_stake - rounding)


def _gains_elsewhere(site: MeteredSite) -> np.ndarray:
    """Per step, whether a wash trade could improve another account, or help to meet a limit."""
    builder, hours = site.builder, site.market.full_load_hours
    rates: dict[str, np.ndarray | float] = defaultdict(float)
    for account, rate, sign in _rates(site):
        rates[account] = rates[account] + sign * builder.per_step(rate).to_numpy()
    gains = np.full(len(builder.time), bool(hours and hours.min))
    for summed in rates.values():
        gains |= summed < 0
    return gains


def _rates(site: MeteredSite) -> Iterator[tuple[str, float | str, int]]:
    """Each rate on the market's flows, with its account and a sign: +1 if more is worse."""
    market, study = site.market, site.builder.study

    def of_market(weights: Mapping[str, float | str] | None) -> list[float | str]:
        return [w for flow, w in (weights or {}).items() if flow.partition(".")[0] == site.name]

    yield "cost", market.cost.variable, 1
    for rates in (market.impacts.operation, *(trade.impacts for trade in market.trades.values())):
        yield from ((name, rate, 1) for name, rate in rates.items() if name in study.steering)
    for name, indicator in study.indicators.items():
        yield from ((name, w, 1) for w in of_market(indicator.flows) if name in study.steering)
    for name, limit in study.limits.items():
        for end, sign in (("min", -1), ("max", 1)):
            if getattr(limit, end) is not None:
                yield from ((f"limit {name} {end}", w, sign) for w in of_market(limit.flows))
