"""Stage 3: what a table is, what each column gives, and which rows are stores."""
