"""Between resolving and planning: finding mistakes, and filling in what a file leaves open."""
