"""Stage 8: what is read from the ledger. `table` names each figure once, and `formulas` works them out."""
