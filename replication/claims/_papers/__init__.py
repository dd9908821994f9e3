"""A module a paper, and in it a function a claim, named as the claim's id is.

A function returns a number, a `Finding`, `Curves`, or a mapping with one for each cell. Those for
claims with `needs` take the licensed series.
"""
