"""What several explorers use. No explorer imports another."""
