"""The one description of artifacts, steps and tasks, and its runner. Planning imports no NumPy."""
