"""Each study beside the paper that it follows. `make figures` runs them all."""
