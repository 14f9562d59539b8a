"""Claims files to outcomes: recomputing what a paper prints."""
