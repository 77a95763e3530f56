"""Other people's files: schedules become flights, and maps become layouts."""
