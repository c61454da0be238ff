"""From a table that `inspections.files` has read to rows in the database."""
