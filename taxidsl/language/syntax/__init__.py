"""Text into a syntax tree: the parser, its error recovery, and includes."""
