"""Fill in what the user left open.

A method (`calibrated` or `impres`) turns rows of the plant table into the inputs of the stages:
`plant_yields` gives the generation, and `earnings` own use and payment. `project/building/` adds a project
file's costs to them, and `fleet/building.py` the method's typical costs. Both so make `Plants`.
"""
