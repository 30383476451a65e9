"""Takes over from the Taylor series where a model is stiff: a fast motion has died away, but still bounds the steps.

It is collocation at eight Radau points, one in each lane of a vector register. A step must meet the equations between
those points too, so a vibration that is really there is never damped away: the series then goes on resolving it.
"""
