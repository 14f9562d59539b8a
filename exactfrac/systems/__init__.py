"""One small class for each kind of system: it validates, and picks the criterion or solver."""
