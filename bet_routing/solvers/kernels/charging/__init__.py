"""Places the charging stops of one route."""
