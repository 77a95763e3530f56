"""The language server: the compiler's answers, in the words of the Language Server Protocol."""
