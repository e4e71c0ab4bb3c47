"""Find an order's cheapest place by screening sixteen gaps at a time.

A gap is the leg between two nodes of a route. The screen works in rounded numbers and gives each
gap a floor under the cost of an insertion there. It only says which gaps to try first and when to
stop; `kernels.insertion` prices and checks each exactly, so no rounding here can reach a plan.
"""
