"""chainer's own files: stored arrays, a task's summary, and the list of its results."""
