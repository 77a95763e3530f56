"""The one search that makes safe plans cheaper: a loop, its operators and its budget."""
