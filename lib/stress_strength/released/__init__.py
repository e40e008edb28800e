"""What only the notebooks of earlier releases still need."""
