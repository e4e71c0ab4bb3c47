"""Prices and changes the routes of a day with any rule beyond the paper's.

An insertion is priced in three tiers, each a lower bound on the next. `positions` estimates it in
constant time. `measuring` drives the whole route by every rule but the battery. `labelling` adds
the charging, where the route needs any.
"""
