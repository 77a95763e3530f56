"""Works out thrust, engine curves, and what each taxiing action costs."""
