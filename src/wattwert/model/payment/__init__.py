"""Stage 3: what a kWh gets in each period. This stage gives rates, never totals.

`payment_rates` defines them. `eeg` gives those of the law, which a `contract` may interrupt, and `prices` those
outside it. `market` has the prices of each calendar year, and `retail` the value of power that need not be bought.
"""
