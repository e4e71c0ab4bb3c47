"""Judges whole plans: schedules and verifies routes, ranks plans and explains unserved orders."""
