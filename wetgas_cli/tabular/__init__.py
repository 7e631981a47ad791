"""Tables: from bytes to columns of values, and back."""
