"""Questions answered with the one solver: flow, sizing, uncertainty, totals, fitting."""
