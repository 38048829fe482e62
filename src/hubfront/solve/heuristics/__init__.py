"""Primal heuristics. They only propose, so a poor one costs time and can make no answer wrong."""
