"""The reduced-gradient method, for any smooth objective under linear constraints."""
