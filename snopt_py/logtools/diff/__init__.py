"""Where two logs differ in meaning."""
