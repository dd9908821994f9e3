"""What one chapter computes, and no command needs."""
