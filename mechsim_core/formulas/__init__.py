"""Formulas with exact derivatives, and the tapes that the kernels run them from."""
