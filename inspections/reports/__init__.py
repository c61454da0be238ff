"""PDF reports, fit to sign and file."""
