"""Results to tables, JSON, CSV, shell lines and plots."""
