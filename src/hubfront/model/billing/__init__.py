"""What a market bills and credits beyond prices times energies."""
