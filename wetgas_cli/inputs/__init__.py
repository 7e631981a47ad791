"""What users type: the table of inputs, numbers, units, analyses and meter files."""
