"""The speed and memory goals, each a ratio of two things measured side by side."""
