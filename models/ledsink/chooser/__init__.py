"""The one chooser of a panel's pins, for traces and for running simulations. docs/pins.md describes it.

By name: `names` reads one name, `candidates` groups names into pins, and `layout` finds the places where pins belong
together. By behaviour: `activity` surveys a trace, `behaviour` judges a candidate, and `guessing` needs no names.

`decision` settles one pin among its `option`s, `connector` all the pins of one place, and `unknown_names` looks for
what that missed. `choice` picks among the places. `by_name` is the way in where there is no trace, and `wording`
has its messages.
"""
