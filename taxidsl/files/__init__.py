"""Reads and writes files on disk, whatever they hold."""
