"""From the text of a table to checked rows: what requests and places have in common."""
