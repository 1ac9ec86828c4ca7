"""One model for a project, a sweep, a Monte Carlo run and a register.

    plants -> energy -> usage -> payment -> income -> costs -> funding -> ledger -> figures

Each stage is the module of that name. Start reading at `ledger.ledger_of`. It calls `income.income_of`, which
runs energy, usage and payment, and then it adds costs and funding.
`assumptions` fills in what the user left open. Arrays have time on the first axis and plants on the last.
"""
