"""A module a paper, and in it a function a claim, named as the claim's id is.

A function returns a number, a mapping with a number for each cell, or a `Finding`. Those for
claims with `needs` take the licensed series.
"""
