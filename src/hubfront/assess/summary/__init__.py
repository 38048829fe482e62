"""The results in sentences: the recommendation and the findings."""
