"""Fill in what the user left open.

A method (`calibrated` or `impres`) turns rows of the plant table into the inputs of the stages: `yields`
gives the generation, `earnings` own use and payment, and `building` adds typical costs and so makes `Plants`.
"""
