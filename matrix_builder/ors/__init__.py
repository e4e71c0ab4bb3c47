"""OpenRouteService, hosted or self-hosted, through its own Python client."""
