"""Finds an order's cheapest position by screening sixteen positions at a time.

A position is the leg between two nodes of a route. The screen works in rounded numbers, and gives
each position a lower bound on the cost of an insertion there. It only says which positions to try
first and when to stop. `kernels.route.insertion` prices and checks each one exactly, so no rounding
here can reach a plan.
"""
