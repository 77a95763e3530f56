"""Planning as things happen: events in and clearances out as JSON lines, with a journal to restart from."""
