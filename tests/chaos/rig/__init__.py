"""What the scenarios are built from: real processes, and the loopback peers that they talk to."""
