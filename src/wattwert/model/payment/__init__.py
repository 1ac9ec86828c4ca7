"""Stage 3: what a kWh gets in each period. This stage gives rates, never totals.

`rates` defines them. `eeg` gives those of the law, `prices` those of a contract, of saved fuel and of the
exchange, and `retail` the value of power that need not be bought.
"""
