"""Dense factors and their updates."""
