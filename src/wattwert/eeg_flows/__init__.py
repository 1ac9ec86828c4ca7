"""All of the EEG's money by technology and place, and who pays it.

Offshore wind, biomass and hydro are accounts here, not plants: they have energy and payments, but no costs and no profit.
"""

from wattwert.eeg_flows.flows_run import flows
from wattwert.eeg_flows.result import FlowsResult, Received

__all__ = ["FlowsResult", "Received", "flows"]
