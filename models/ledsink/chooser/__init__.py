"""The one chooser of a panel's pins, for traces and for running simulations. docs/pins.md describes it.

`names` reads one name, and `candidates` groups names into pins. `layout` finds the places where pins belong
together. `activity` surveys a trace, `behaviour` judges a candidate by it, and `guessing` needs no names at all.
`decision` settles one pin, `connector` the pins of one place, and `choice` picks among the places.
`by_name` is the way in where there is no trace.
"""
