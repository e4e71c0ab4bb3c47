"""Places in, road matrices and shapes out. Import the module you need: this one loads nothing."""
