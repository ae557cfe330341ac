"""FY-4 Level 1: GHI and AGRI."""
