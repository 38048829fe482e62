"""From a study to a PyPSA network, its linopy extensions and the compiled problem."""
