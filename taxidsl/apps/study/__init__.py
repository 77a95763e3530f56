"""One airport under several scenarios, planned side by side and kept."""
