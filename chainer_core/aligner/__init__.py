"""Dynamic programming on two stretches of sequence."""
