"""Files in and out. Units and spellings end here."""
