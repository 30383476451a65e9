"""From a model to its motion: equations, assembly, a run advanced in slices, events and channels."""
