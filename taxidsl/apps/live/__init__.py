"""Plans as things happen. Events come in and clearances go out as JSON lines, and a journal keeps them."""
