"""The steps from a publisher's file to numbers, shared by the index, quote and rate readers.

``files`` gives sheets of cells, ``axes`` finds their dates, ``layout`` and ``headers`` make a
``table`` of them, ``selection`` picks a series, and ``timeline`` puts it on calendar periods.
"""
