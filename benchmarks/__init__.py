"""Measurements that anyone can repeat. Run them from the checkout, on a quiet machine."""
